#include "calculators/investments/book_yield.h"

#include <algorithm>

#include "calculators/math/elementary.h"

namespace accrete {

double BookYield::LogGrowth(double time) const {
  const Growth& last = *(std::ranges::upper_bound(table_.subspan(1), time, {}, &Growth::time) - 1);
  return last.time == time ? last.log : pool_->Load().BookYield(valuation_, curve_).LogGrowth(time);
}

std::vector<double> BookYield::Factors(double now, std::span<const Flow> flows) const {
  const double log_now = LogGrowth(now);
  std::vector<double> factors(flows.size());
  auto known = table_.begin();
  for (size_t i = 0; const Flow& flow : flows) {
    while (known != table_.end() && known->time < flow.time) ++known;
    const bool tabled = known != table_.end() && known->time == flow.time;
    factors[i++] = log_now - (tabled ? known->log : LogGrowth(flow.time));
  }
  ExpEach(factors);
  return factors;
}

}  // namespace accrete
