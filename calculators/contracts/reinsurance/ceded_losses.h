// Which losses of a ceded group its reinsurance follows (IFRS 17.66A).
#pragma once

#include "calculators/contracts/group_run.h"

namespace accrete {

// Runs the ceded group in its own currency, from `context.restart` on. Only an issued group has
// any.
UnderlyingLosses CededLosses(const ValidGroup& ceded, GroupInputs inputs, RunContext context);

}  // namespace accrete
