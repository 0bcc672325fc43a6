// The crediting formula: participation * the return of a pool or an index - spread.
#pragma once

#include "calculators/contracts/group.h"

namespace accrete {

// One path for each scenario in force, or else a single one. A year's return is actual up to the
// valuation and projected after it. Years that had ended at `known` are taken from there.
std::vector<FormulaPath> ProjectFormula(const Group& group, Valuation valuation,
                                        const GroupState* known,
                                        Pool::Flowing flowing = Pool::Flowing::kAll);

}  // namespace accrete
