// A pool as it has been: its idle cash, its value on each basis, and the money that moved.
#pragma once

#include <tuple>
#include <variant>
#include <vector>

#include "calculators/investments/spread_gains.h"
#include "ledger/base/cache.h"

namespace accrete {

// A pool that is worth less than a minor unit is worth nothing.
inline constexpr double kLeastValue = 1;
// A pool that loses all that it holds still has a logarithm.
inline constexpr double kLeastGrowth = 1e-9;

// Every figure is that at the end of a day. All that one day takes from earlier ones is the total
// of the cash, and the lots and spread gains that have not yet run off. Any thread may ask.
class PoolHistory {
 public:
  // `other_cash` is what the groups and the insurer paid in. The lots must outlive it.
  PoolHistory(const Lots& lots, std::span<const Flow> other_cash, const Market& market);

  // Nil while the insurer funds the pool.
  [[nodiscard]] double IdleCashOn(Date date) const;
  [[nodiscard]] double ValueOn(Date date, PoolBasis basis) const;
  // Whatever changes that value and is not return, by day.
  [[nodiscard]] const Flows& MoneyMoved(PoolBasis basis) const;
  // The part of that which is gains that policyholders do not share.
  [[nodiscard]] const Flows& UnsharedGains(PoolBasis basis) const;

  // The log of the time-weighted growth. While the pool is worth nothing it follows `curve`.
  [[nodiscard]] double LogGrowth(Date from, Date to, PoolBasis basis, const CurveId& curve) const;

  [[nodiscard]] std::vector<SpreadGains::Sold> SpreadGainsOn(Date date) const {
    return spread_gains_.On(date, Releases());
  }

 private:
  [[nodiscard]] const std::vector<SpreadGains::Release>& Releases() const;

  const Lots& lots_;
  const Market& market_;
  // By day: what the lots brought in, and the total of all cash so far.
  Flows from_lots_;
  Flows totals_;
  SpreadGains spread_gains_;
  Cache<std::monostate, std::vector<SpreadGains::Release>> releases_;
  Cache<std::pair<Date, PoolBasis>, double> values_;
  Cache<PoolBasis, Flows> moved_;
  Cache<PoolBasis, Flows> unshared_;
  Cache<std::tuple<Date, Date, PoolBasis, CurveId>, double> growth_;
};

// The log of the growth at the forward rates of each curve while it was in force.
double LogGrowthAtForwardRates(const Market& market, const CurveId& curve, Date from, Date to);

}  // namespace accrete
