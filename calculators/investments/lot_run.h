// The entries of a lot under IFRS 9.
#pragma once

#include <vector>

#include "calculators/investments/lot.h"

namespace accrete {

std::vector<Period> RunLot(const Lot& lot, const RunContext& context);

}  // namespace accrete
