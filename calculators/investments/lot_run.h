// Runs a lot through its trades, its payments and the closes.
#pragma once

#include <vector>

#include "calculators/investments/lot.h"

namespace accrete {

struct LotRun {
  std::vector<PeriodResult> periods;
  // The first that lies beyond what is posted.
  std::optional<Date> next_coupon;
};

LotRun RunLot(const LoadedLot& loaded, const RunContext& context);

}  // namespace accrete
