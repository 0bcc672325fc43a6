#include "calculators/investments/pool_outlook.h"

#include <algorithm>
#include <utility>

#include "calculators/math/elementary.h"

namespace accrete {
namespace {

// Below a thousandth of a minor unit, what is left of a pool is rounding.
constexpr double kEmpty = 1e-3;

// How many flows lie after `time`.
size_t Remaining(const Flows& flows, double time) {
  return static_cast<size_t>(
      flows.end() - std::partition_point(flows.begin(), flows.end(),
                                         [&](const Flow& flow) { return flow.time <= time; }));
}

}  // namespace

PoolOutlook::PoolOutlook(std::span<const Lot> lots, PoolBasis basis, Date date, double now,
                         Curve forwards, std::span<const Flow> net_flows)
    : now_(now), forwards_(std::move(forwards)) {
  for (const Lot& lot : lots) {
    const double face = lot.FaceOn(date).value();
    if (face == 0) continue;
    const bool fair = basis == PoolBasis::kBookValue && lot.Is(Classification::kFvpl);
    holdings_.push_back({face, fair ? lot.AtFairValue(date) : lot.at_amortised_cost()});
    for (const Flow& flow : lot.FlowsAfter(date)) {
      fallen_due_.push_back({flow.date, flow.time, face * flow.amount});
    }
  }
  fallen_due_ = Merged(std::move(fallen_due_));
  double so_far = 0;
  for (Flow& flow : fallen_due_) {
    so_far += flow.amount * forwards_.Factor(now_, flow.time);
    flow.amount = so_far;
  }
  stretches_.push_back({.start = now_, .opening_value = LotsValue(now_) + FallenDue(now_)});
  for (const Flow& flow : net_flows) AddFlow(flow);
}

double PoolOutlook::LogGrowth(double time) const {
  const auto [known, added] = known_.try_emplace(time);
  if (added) {
    const auto next = std::partition_point(stretches_.begin() + 1, stretches_.end(),
                                           [&](const Stretch& s) { return s.start <= time; });
    known->second = LogGrowth(*(next - 1), time, LotsValue(time));
  }
  return known->second;
}

double PoolOutlook::LotsValue(double time) const {
  double value = 0;
  for (const auto& [face, runoff] : holdings_) {
    value += face * runoff.Value(Remaining(runoff.flows(), time), time);
  }
  return value;
}

double PoolOutlook::FallenDue(double time) const {
  const size_t fallen = fallen_due_.size() - Remaining(fallen_due_, time);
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

void PoolOutlook::AddFlow(const Flow& flow) {
  const Stretch last = stretches_.back();
  const double all_lots = LotsValue(flow.time);
  const double lots = last.share * all_lots;
  double reinvested = Reinvested(last, flow.time) + flow.amount;
  double share = last.share;
  if (reinvested < 0) {
    share = lots > -reinvested ? share * (lots + reinvested) / lots : 0;
    reinvested = 0;
  }
  stretches_.push_back({
      .start = flow.time,
      .log_growth = LogGrowth(last, flow.time, all_lots),
      .opening_value = share * all_lots + reinvested,
      .share = share,
      .reinvested = reinvested * forwards_.Factor(now_, flow.time) - share * FallenDue(flow.time),
  });
}

}  // namespace accrete
