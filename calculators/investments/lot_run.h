// Runs a lot through its trades, its payments and the closes.
#pragma once

#include <vector>

#include "calculators/investments/lot.h"

namespace accrete {

std::vector<PeriodResult> RunLot(const LoadedLot& loaded, const RunContext& context);

}  // namespace accrete
