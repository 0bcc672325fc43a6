#include "calculators/investments/pool_history.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "calculators/math/elementary.h"

namespace accrete {
namespace {

// Receipts are not rounded here, so that a fraction of a minor unit does not pass for return.
Flows CashFromLots(const Lots& lots, const Market& market) {
  Flows cash;
  const auto add = [&](Date date, Money amount) {
    cash.push_back({date, market.Time(date), amount.value()});
  };
  for (const auto& lot : lots) {
    add(lot->purchase().date, -lot->purchase().cost);
    for (const Flow& flow : Between(lot->receipts(), Date::Min(), lot->end()))
      cash.push_back({flow.date, flow.time, flow.amount * lot->QuantityBeforeSales(flow.date)});
    for (const Lot::Disposal& disposal : lot->disposals())
      add(disposal.sale.date, disposal.value());
    cash.insert(cash.end(), lot->other_receipts().begin(), lot->other_receipts().end());
  }
  return Merged(std::move(cash));
}

}  // namespace

PoolHistory::PoolHistory(const Lots& lots, std::span<const Flow> other_cash, const Market& market)
    : lots_(lots),
      market_(market),
      from_lots_(CashFromLots(lots, market)),
      totals_(from_lots_),
      spread_gains_(lots, market) {
  MergeInto(totals_, other_cash);
  double total = 0;
  for (Flow& day : totals_) day.amount = total += day.amount;
}

double PoolHistory::IdleCashOn(Date date) const {
  const std::span<const Flow> so_far = Between(totals_, Date::Min(), date);
  return so_far.empty() ? 0 : std::max(0.0, so_far.back().amount);
}

const std::vector<SpreadGains::Release>& PoolHistory::Releases() const {
  return releases_.Get(
      {}, [&] { return spread_gains_.Releases(totals_, MoneyMoved(PoolBasis::kBookValue)); });
}

double PoolHistory::ValueOn(Date date, PoolBasis basis) const {
  return values_.Get({date, basis}, [&] {
    double value = IdleCashOn(date);
    for (const auto& lot : lots_) {
      if (const double quantity = lot->QuantityOn(date); quantity != 0)
        value += quantity * lot->Value(date, basis);
    }
    if (basis != PoolBasis::kAmortisedCost) return value;
    for (const auto& [quantity, gain] : SpreadGainsOn(date))
      value += quantity * gain.ValueOn(date, market_.Time(date));
    return value;
  });
}

const Flows& PoolHistory::UnsharedGains(PoolBasis basis) const {
  return unshared_.Get(basis, [&] {
    Flows gains;
    for (const auto& lot : lots_) MergeInto(gains, lot->UnsharedGains(basis));
    return gains;
  });
}

const Flows& PoolHistory::MoneyMoved(PoolBasis basis) const {
  return moved_.Get(basis, [&] {
    Flows moved = totals_;
    double idle = 0;
    for (Flow& day : moved) {
      const double before = std::exchange(idle, std::max(0.0, day.amount));
      day.amount = idle - before;
    }
    MergeInto(moved, from_lots_, -1);
    MergeInto(moved, UnsharedGains(basis));
    if (basis == PoolBasis::kAmortisedCost) {
      for (const auto& [date, kept, amount] : Releases())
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
    for (const Flow& day : Between(MoneyMoved(basis), from, to)) chain(day.date, day.amount);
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
