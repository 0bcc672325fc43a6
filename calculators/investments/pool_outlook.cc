#include "calculators/investments/pool_outlook.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "calculators/investments/money_weighted.h"
#include "calculators/math/elementary.h"

namespace accrete {
namespace {

// Ends a run-off with its book value on the day of a sale.
Runoff SoldOn(const Runoff& runoff, Date date, double time) {
  const std::span<const Flow> before = Between(runoff.flows(), Date::Min(), date);
  Flows flows(before.begin(), before.end());
  flows.push_back({date, time, runoff.ValueAfter(date, time)});
  return {std::move(flows), runoff.curve()};
}

// Takes the flows up to a time off the front, and returns their sum.
double TakeThrough(std::span<const Flow>& flows, double time) {
  double sum = 0;
  for (; !flows.empty() && flows.front().time <= time; flows = flows.subspan(1))
    sum += flows.front().amount;
  return sum;
}

}  // namespace

PoolOutlook::PoolOutlook(const Lots& lots, const PoolHistory& history, const Assumptions& assumed,
                         const Market& market)
    : date_(assumed.date),
      market_(market),
      past_gains_(assumed.basis == PoolBasis::kAmortisedCost ? &history.spread_gains() : nullptr),
      forwards_(assumed.forwards) {
  const Date date = assumed.date;
  const double now = market.Time(date);
  const bool all_at_forward_rates = assumed.basis == PoolBasis::kFairValue;
  const double value = history.ValueOn(date, assumed.basis);
  Flows receipts = {{date, now, all_at_forward_rates ? value : history.IdleCashOn(date)}};
  Flows gains;
  for (const auto& lot : lots) {
    if (all_at_forward_rates || lot->QuantityOn(date) == 0) continue;
    if (const std::optional<Flow> gain = Hold(*lot, assumed, market, receipts))
      gains.push_back(*gain);
  }
  reinvested_ = Reinvestment::Of(all_at_forward_rates ? nullptr : assumed.strategy, forwards_, now,
                                 Merged(std::move(receipts)));
  points_.push_back({now, HeldValue({}, now) + reinvested_->AdvanceTo(now)});
  MoveMoney(assumed.net_flows, Merged(std::move(gains)));
  reinvested_->AdvanceTo(market.Time(Date(Date::kLastYear, 12, 31)));
}

std::optional<Flow> PoolOutlook::Hold(const Lot& lot, const Assumptions& assumed,
                                      const Market& market, Flows& receipts) {
  const Date date = assumed.date;
  const double quantity = lot.QuantityOn(date);
  Runoff runoff = lot.Projected(date, assumed.basis, forwards_);
  std::optional<Flow> gain;
  const std::optional<Date> sale = lot.PlannedSale(date);
  if (sale && !Between(runoff.flows(), *sale).empty()) {
    const double time = market.Time(*sale);
    const double price = lot.ForwardValue(date, *sale);
    if (assumed.basis == PoolBasis::kAmortisedCost && SpreadsGain(lot, date)) {
      if (const std::optional<SpreadGain> spread = SpreadGain::Of(runoff, *sale, time, price))
        Hold(quantity, *spread, time);
    }
    runoff = SoldOn(runoff, *sale, time);
    gain = {*sale, time, quantity * (price - runoff.flows().back().amount)};
    if (assumed.gains_are_return && lot.SharesGains())
      receipts.push_back(*std::exchange(gain, std::nullopt));
  }
  for (const Flow& flow : runoff.flows())
    receipts.push_back({flow.date, flow.time, quantity * flow.amount});
  holdings_.push_back({quantity, std::move(runoff), market.Time(date)});
  return gain;
}

void PoolOutlook::Hold(double quantity, const SpreadGain& gain, double from) {
  spread_gains_.push_back({quantity, gain.kept, from});
  spread_gains_.push_back({-quantity, gain.sold, from});
}

void PoolOutlook::MoveMoney(std::span<const Flow> net_flows, std::span<const Flow> gains) {
  moved_.assign(net_flows.begin(), net_flows.end());
  MergeInto(moved_, gains);
  const auto same_instant = [](const Flow& a, const Flow& b) { return a.time == b.time; };
  moved_.erase(std::unique(moved_.begin(), moved_.end(), same_instant), moved_.end());

  const std::vector<double> lots = ValuesOf(holdings_);
  std::vector<double> spread = ValuesOf(spread_gains_);
  std::ranges::transform(spread, PastGainsAt(moved_), spread.begin(), std::plus());
  for (size_t i = 0; i < moved_.size(); ++i) {
    const double time = moved_[i].time;
    const Point last = points_.back();
    const double amount = TakeThrough(net_flows, time) + last.share * TakeThrough(gains, time);
    const double held = last.share * lots[i] + last.gains_share * spread[i];
    const double liquid = reinvested_->AdvanceTo(time);
    Point point = Grown(last, time, held + liquid);
    if (const double lacking = -(liquid + amount); lacking > 0) {
      const double unsold = held > lacking ? (held - lacking) / held : 0;
      point.share *= unsold;
      point.gains_share *= unsold;
    }
    reinvested_->Move(amount, point.share);
    const double size = point.share * lots[i] + std::max(0.0, liquid + amount);
    point.gains_share *=
        ShareOfGainsKept(point.gains_share * spread[i], size, std::min(-amount, liquid));
    point.value = size + point.gains_share * spread[i];
    moved_[i].amount = point.value - (held + liquid);
    points_.push_back(point);
  }
}

std::vector<double> PoolOutlook::ValuesOf(std::span<const Holding> holdings) const {
  std::vector<double> values(moved_.size());
  for (const auto& [quantity, runoff, from] : holdings) {
    const auto before = static_cast<size_t>(
        std::ranges::lower_bound(moved_, from, {}, &Flow::time) - moved_.begin());
    runoff.AddValuesAt(std::span(moved_).subspan(before), quantity,
                       std::span(values).subspan(before));
  }
  return values;
}

std::vector<double> PoolOutlook::PastGainsAt(Flows points) const {
  if (past_gains_ == nullptr) return std::vector<double>(points.size());
  // An instant has two days at most, and what is due on either is paid.
  for (Flow& point : points) {
    if (market_.Time(point.date.PlusDays(1)) == point.time) point.date = point.date.PlusDays(1);
  }
  return past_gains_->ValuesOn(date_, points);
}

PoolOutlook::Point PoolOutlook::Grown(const Point& from, double time, double value) const {
  const double log_growth = from.value < kLeastValue
                                ? forwards_.LogFactor(from.time) - forwards_.LogFactor(time)
                                : Log(std::max(kLeastGrowth, value / from.value));
  return {time, value, from.log_growth + log_growth, from.share, from.gains_share};
}

PoolOutlook::Point PoolOutlook::PointAt(double time) const {
  const Point& last =
      *(std::ranges::upper_bound(points_.begin() + 1, points_.end(), time, {}, &Point::time) - 1);
  if (last.time == time) return last;
  return others_.Get(
      time, [&] { return Grown(last, time, HeldValue(last, time) + reinvested_->ValueAt(time)); });
}

double PoolOutlook::LogReturn(double from, double to) const {
  return returns_.Get({from, to}, [&] {
    Flows paid_in = {{{}, from, ValueAt(from)}};
    std::ranges::copy(MoneyMovedThrough(to).subspan(MoneyMovedThrough(from).size()),
                      std::back_inserter(paid_in));
    return MoneyWeightedLogRate(paid_in, to, ValueAt(to))
        .value_or((LogGrowth(to) - LogGrowth(from)) / (to - from));
  });
}

std::vector<Growth> PoolOutlook::GrowthTable() const {
  std::vector<Growth> table;
  table.reserve(points_.size());
  for (const Point& point : points_) table.push_back({point.time, point.log_growth});
  return table;
}

double PoolOutlook::HeldValue(const Point& shares, double time) const {
  const auto sum = [&](std::span<const Holding> holdings) {
    double value = 0;
    for (const auto& [quantity, runoff, from] : holdings) {
      if (from <= time) value += quantity * runoff.ValueAt(time);
    }
    return value;
  };
  const double past_gains = PastGainsAt({{market_.LastDayAt(time), time}}).front();
  return shares.share * sum(holdings_) + shares.gains_share * (sum(spread_gains_) + past_gains);
}

}  // namespace accrete
