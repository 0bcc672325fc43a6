#include "calculators/investments/pool_history.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "calculators/math/elementary.h"

namespace accrete {
namespace {

// Receipts are not rounded here, so that a fraction of a minor unit does not pass for return.
Flows CashFromLots(const Lots& lots, Date after, Date through, const Market& market) {
  Flows cash;
  const auto add = [&](Date date, Money amount) {
    if (date > after && date <= through) cash.push_back({date, market.Time(date), amount.value()});
  };
  for (const auto& lot : lots) {
    add(lot->purchase().date, -lot->purchase().cost);
    for (const Flow& flow : Between(lot->receipts(), after, std::min(through, lot->end())))
      cash.push_back({flow.date, flow.time, flow.amount * lot->QuantityBeforeSales(flow.date)});
    for (const Lot::Disposal& disposal : lot->disposals())
      add(disposal.sale.date, disposal.value());
    std::ranges::copy(Between(lot->other_receipts(), after, through), std::back_inserter(cash));
  }
  return Merged(std::move(cash));
}

}  // namespace

PoolHistory::PoolHistory(const Lots& lots, std::span<const Flow> other_cash, const Forward& forward,
                         Date through, const Market& market)
    : lots_(lots),
      forward_(forward),
      through_(through),
      market_(market),
      from_lots_(CashFromLots(lots, forward.date, through, market)),
      totals_(from_lots_) {
  MergeInto(totals_, Between(other_cash, forward.date, through));
  double total = forward.cash;
  for (Flow& day : totals_) day.amount = total += day.amount;
}

double PoolHistory::CashOn(Date date) const {
  RequireKnown(date, date);
  const Flow* last = LatestOn(totals_, date);
  return last != nullptr ? last->amount : forward_.cash;
}

double PoolHistory::IdleCashOn(Date date) const { return std::max(0.0, CashOn(date)); }

double PoolHistory::MostCash(Date from, Date through) const {
  RequireKnown(from, through);
  double most = CashOn(from);
  for (const Flow& day : Between(totals_, from, through)) most = std::max(most, day.amount);
  return most;
}

const SpreadGains& PoolHistory::spread_gains() const {
  return spread_gains_.Get({}, [&] {
    Flows taken_out;
    std::vector<double> idle;
    for (const Flow& day : AllMoneyMoved(PoolBasis::kBookValue)) {
      if (day.amount >= 0) continue;
      taken_out.push_back(day);
      idle.push_back(IdleCashOn(day.date));
    }
    SpreadGains gains(lots_, forward_.date, through_, forward_.gains, market_);
    gains.Limit(taken_out, idle);
    return gains;
  });
}

double PoolHistory::ValueOn(Date date, PoolBasis basis) const {
  RequireKnown(date, date);
  return values_.Get({date, basis}, [&] {
    double value = IdleCashOn(date);
    for (const auto& lot : lots_) {
      if (const double quantity = lot->QuantityOn(date); quantity != 0)
        value += quantity * lot->Value(date, basis);
    }
    if (basis != PoolBasis::kAmortisedCost) return value;
    return value + spread_gains().ValuesOn(date, Flows{{date, market_.Time(date)}}).front();
  });
}

const Flows& PoolHistory::UnsharedGains(PoolBasis basis) const {
  return unshared_.Get(basis, [&] {
    Flows gains;
    for (const auto& lot : lots_) MergeInto(gains, lot->UnsharedGains(basis));
    return gains;
  });
}

std::span<const Flow> PoolHistory::MoneyMoved(PoolBasis basis, Date after, Date through) const {
  RequireKnown(after, through);
  return Between(AllMoneyMoved(basis), after, through);
}

const Flows& PoolHistory::AllMoneyMoved(PoolBasis basis) const {
  return moved_.Get(basis, [&] {
    Flows moved = totals_;
    double idle = std::max(0.0, forward_.cash);
    for (Flow& day : moved) {
      const double before = std::exchange(idle, std::max(0.0, day.amount));
      day.amount = idle - before;
    }
    MergeInto(moved, from_lots_, -1);
    MergeInto(moved, Between(UnsharedGains(basis), forward_.date, through_));
    if (basis == PoolBasis::kAmortisedCost) {
      for (const auto& [date, kept, amount] : spread_gains().releases())
        MergeInto(moved, Flows{{date, market_.Time(date), amount}});
    }
    // A trade or a coupon that stays in the pool cancels, but for the last digits.
    std::erase_if(moved, [](const Flow& day) { return std::abs(day.amount) < 1e-2; });
    return moved;
  });
}

double PoolHistory::LogGrowth(Date from, Date to, PoolBasis basis, const CurveId& curve) const {
  return growth_.Get({from, to, basis, curve}, [&] {
    double log_growth = 0;
    Date start = from;
    const auto chain = [&](Date end, double moved) {
      const double opening = ValueOn(start, basis);
      log_growth += opening < kLeastValue
                        ? LogGrowthAtForwardRates(market_, curve, start, end)
                        : Log(std::max(kLeastGrowth, (ValueOn(end, basis) - moved) / opening));
      start = end;
    };
    for (const Flow& day : MoneyMoved(basis, from, to)) chain(day.date, day.amount);
    if (start < to) chain(to, 0);
    return log_growth;
  });
}

double LogGrowthAtForwardRates(const Market& market, const CurveId& curve, Date from, Date to) {
  double log_growth = 0;
  while (from < to) {
    // Publishing the same rates again changes nothing.
    Date until = from;
    do {
      until = std::min(to, market.NextPublication(curve, until).value_or(to));
    } while (until < to &&
             market.PublicationOn(curve, until).rates == market.PublicationOn(curve, from).rates);
    log_growth -= market.CurveOn(curve, from).LogFactor(market.Time(until));
    from = until;
  }
  return log_growth;
}

}  // namespace accrete
