#include "calculators/investments/money_weighted.h"

#include <algorithm>

#include "calculators/investments/pool_history.h"
#include "calculators/math/elementary.h"
#include "calculators/math/spread.h"

namespace accrete {

std::optional<double> MoneyWeightedLogRate(std::span<const Flow> paid_in, double end,
                                           double closing) {
  const double start = paid_in.front().time;
  const double years = end - start;
  double invested = 0;
  for (const Flow& flow : paid_in) invested += flow.amount * (end - flow.time);
  if (years <= 0 || invested < kLeastValue * years) return std::nullopt;
  if (paid_in.size() == 1)
    return Log(std::max(kLeastGrowth, closing / paid_in.front().amount)) / years;
  Flows flows(paid_in.begin(), paid_in.end());
  flows.push_back({flows.back().date, end, -closing});
  const double limit = -Log(kLeastGrowth) / years;
  return NearestSpread(Curve(), start, flows, 0, {.guess = 0, .least = -limit, .most = limit});
}

}  // namespace accrete
