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

// Every figure is that at the end of a day. It knows the days from that of its `forward` up to
// `through`, and throws NeedsHistory for any other. Any thread may ask.
class PoolHistory {
 public:
  // All that later days take from those up to one, but for the lots that have not run off.
  struct Forward {
    Date date = Date::Min();
    // The total of all cash so far.
    double cash = 0;
    SpreadGains::Forward gains;

    static auto Fields(auto& self) { return std::tie(self.date, self.cash, self.gains); }
  };

  // `other_cash` is what the groups and the insurer paid in. The lots and `forward` must outlive
  // it.
  PoolHistory(const Lots& lots, std::span<const Flow> other_cash, const Forward& forward,
              Date through, const Market& market);

  [[nodiscard]] Date since() const { return forward_.date; }
  void RequireKnown(Date from, Date to) const {
    NeedsHistory::Unless(from >= forward_.date && to <= through_);
  }
  [[nodiscard]] Forward BroughtTo(Date date) const {
    return {date, CashOn(date), spread_gains().BroughtTo(date)};
  }

  // The total of all cash so far.
  [[nodiscard]] double CashOn(Date date) const;
  // Nil while the insurer funds the pool.
  [[nodiscard]] double IdleCashOn(Date date) const;
  // The most that the total of all cash has been, from the end of one day to that of another.
  [[nodiscard]] double MostCash(Date from, Date through) const;
  [[nodiscard]] double ValueOn(Date date, PoolBasis basis) const;
  // Whatever changes that value and is not return, by day.
  [[nodiscard]] std::span<const Flow> MoneyMoved(PoolBasis basis, Date after, Date through) const;
  // The part of that which is gains that policyholders do not share.
  [[nodiscard]] const Flows& UnsharedGains(PoolBasis basis) const;

  // The log of the time-weighted growth. While the pool is worth nothing it follows `curve`.
  [[nodiscard]] double LogGrowth(Date from, Date to, PoolBasis basis, const CurveId& curve) const;

  [[nodiscard]] const SpreadGains& spread_gains() const;

 private:
  [[nodiscard]] const Flows& AllMoneyMoved(PoolBasis basis) const;

  const Lots& lots_;
  const Forward& forward_;
  Date through_;
  const Market& market_;
  // By day: what the lots brought in, and the total of all cash so far.
  Flows from_lots_;
  Flows totals_;
  Cache<std::monostate, SpreadGains> spread_gains_;
  Cache<std::pair<Date, PoolBasis>, double> values_;
  Cache<PoolBasis, Flows> moved_;
  Cache<PoolBasis, Flows> unshared_;
  Cache<std::tuple<Date, Date, PoolBasis, CurveId>, double> growth_;
};

// The log of the growth at the forward rates of each curve while it was in force.
double LogGrowthAtForwardRates(const Market& market, const CurveId& curve, Date from, Date to);

}  // namespace accrete
