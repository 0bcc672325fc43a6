// Which losses of a ceded group its reinsurance follows (IFRS 17.66A).
#pragma once

#include <string>

#include "calculators/contracts/group_run.h"

namespace accrete {

// Runs the ceded group in its own currency, from `context.restart` on. Only an issued group in the
// `currency` of the reinsurance has any.
UnderlyingLosses CededLosses(const ValidGroup& ceded, const std::string& currency,
                             GroupInputs inputs, RunContext context);

}  // namespace accrete
