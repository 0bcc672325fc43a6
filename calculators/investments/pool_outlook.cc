#include "calculators/investments/pool_outlook.h"

#include <algorithm>
#include <utility>

#include "calculators/math/elementary.h"

namespace accrete {
namespace {

// Below a thousandth of a minor unit, what is left of a pool is rounding.
constexpr double kEmpty = 1e-3;

// Ends a run-off with its book value on the day of a sale.
Runoff SoldOn(const Runoff& runoff, Date date, double time) {
  const std::span<const Flow> before = Between(runoff.flows(), Date::Min(), date);
  Flows flows(before.begin(), before.end());
  flows.push_back({date, time, runoff.ValueAfter(date, time)});
  return {std::move(flows), runoff.curve()};
}

}  // namespace

PoolOutlook::PoolOutlook(const Lots& lots, PoolBasis basis, Date date, const Market& market,
                         Curve forwards, std::span<const Flow> net_flows)
    : now_(market.Time(date)), forwards_(std::move(forwards)) {
  Flows gains;
  for (const auto& lot : lots) {
    const double quantity = lot->QuantityOn(date);
    if (quantity == 0) continue;
    Runoff runoff = lot->Projected(date, basis, forwards_);
    const std::optional<Date> sale = lot->PlannedSale(date);
    if (sale && !Between(runoff.flows(), *sale).empty()) {
      runoff = SoldOn(runoff, *sale, market.Time(*sale));
      const Flow& last = runoff.flows().back();
      gains.push_back(
          {last.date, last.time, quantity * (lot->ForwardValue(date, *sale) - last.amount)});
    }
    for (const Flow& flow : runoff.flows())
      fallen_due_.push_back({flow.date, flow.time, quantity * flow.amount});
    holdings_.push_back({quantity, std::move(runoff)});
  }
  fallen_due_ = Merged(std::move(fallen_due_));
  const std::vector<double> factors = forwards_.Factors(now_, fallen_due_);
  double so_far = 0;
  for (size_t i = 0; i < factors.size(); ++i)
    fallen_due_[i].amount = so_far += fallen_due_[i].amount * factors[i];
  stretches_.push_back({.start = now_, .opening_value = LotsValue(now_) + FallenDue(now_)});

  std::vector<double> lots_values(net_flows.size());
  for (const auto& [quantity, runoff] : holdings_)
    runoff.AddValuesAt(net_flows, quantity, lots_values);
  size_t next = 0;
  const auto add_flows_through = [&](Date last) {
    for (; next < net_flows.size() && net_flows[next].date <= last; ++next)
      AddFlow(net_flows[next].time, net_flows[next].amount, lots_values[next]);
  };
  for (const Flow& gain : Merged(std::move(gains))) {
    add_flows_through(gain.date);
    AddFlow(gain.time, stretches_.back().share * gain.amount, LotsValue(gain.time));
  }
  add_flows_through(Date::Max());
  table_.assign(net_flows.begin(), net_flows.end());
  for (size_t i = 0; i < table_.size(); ++i)
    table_[i].amount = LogGrowthWith(table_[i].time, lots_values[i]);
}

double PoolOutlook::LogGrowth(double time) const {
  return others_.Get(time, [&] { return LogGrowthWith(time, LotsValue(time)); });
}

std::vector<double> PoolOutlook::Factors(double now, std::span<const Flow> flows) const {
  const double log_now = -LogGrowth(now);
  std::vector<double> factors;
  factors.reserve(flows.size());
  auto known = table_.begin();
  for (const Flow& flow : flows) {
    while (known != table_.end() && known->time < flow.time) ++known;
    const bool tabled = known != table_.end() && known->time == flow.time;
    factors.push_back(-(tabled ? known->amount : LogGrowth(flow.time)) - log_now);
  }
  ExpEach(factors);
  return factors;
}

double PoolOutlook::LogGrowthWith(double time, double lots_value) const {
  const auto next = std::partition_point(stretches_.begin() + 1, stretches_.end(),
                                         [&](const Stretch& s) { return s.start <= time; });
  return LogGrowth(*(next - 1), time, lots_value);
}

double PoolOutlook::LotsValue(double time) const {
  double value = 0;
  for (const auto& [quantity, runoff] : holdings_) value += quantity * runoff.ValueAt(time);
  return value;
}

double PoolOutlook::FallenDue(double time) const {
  const size_t fallen = fallen_due_.size() - CountAfter(fallen_due_, time);
  return fallen == 0 ? 0 : fallen_due_[fallen - 1].amount;
}

double PoolOutlook::Reinvested(const Stretch& stretch, double time) const {
  return (stretch.reinvested + stretch.share * FallenDue(time)) / forwards_.Factor(now_, time);
}

double PoolOutlook::LogGrowth(const Stretch& stretch, double time, double lots_value) const {
  if (stretch.opening_value < kEmpty) {
    return stretch.log_growth + forwards_.LogFactor(stretch.start) - forwards_.LogFactor(time);
  }
  const double value = stretch.share * lots_value + Reinvested(stretch, time);
  return stretch.log_growth + Log(value / stretch.opening_value);
}

void PoolOutlook::AddFlow(double time, double amount, double all_lots) {
  const Stretch last = stretches_.back();
  const double lots = last.share * all_lots;
  double reinvested = Reinvested(last, time) + amount;
  double share = last.share;
  if (reinvested < 0) {
    share = lots > -reinvested ? share * (lots + reinvested) / lots : 0;
    reinvested = 0;
  }
  stretches_.push_back({
      .start = time,
      .log_growth = LogGrowth(last, time, all_lots),
      .opening_value = share * all_lots + reinvested,
      .share = share,
      .reinvested = reinvested * forwards_.Factor(now_, time) - share * FallenDue(time),
  });
}

}  // namespace accrete
