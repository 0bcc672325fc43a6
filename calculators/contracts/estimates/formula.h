// The returns that the crediting formula follows: those of a pool or an index.
#pragma once

#include "calculators/contracts/group.h"

namespace accrete {

// One path for each scenario in force, or else a single one. A year's return is actual up to the
// valuation and projected after it. What was past at `known` is taken from there. Under ACTUAL, the
// years that end after `settled` have their days.
std::vector<FormulaPath> ProjectFormula(const Group& group, Valuation valuation,
                                        const GroupState* known, Date settled);

}  // namespace accrete
