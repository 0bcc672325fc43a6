// From the series that events state to the flows that a group expects.
#include <algorithm>

#include "calculators/contracts/estimates/expected_cash_flows.h"

namespace accrete {
namespace {

Flows FlowsOf(const Series& series, const Market& market) {
  Flows own_grid;
  const std::span<const Flow> grid =
      market.Grid(series.start, series.step_months, series.amounts.size(), own_grid);
  const double sign = series.kind == FlowKind::kNonPerformance ? -1 : 1;
  Flows flows(grid.begin(), grid.end());
  bool any_zero = false;
  for (size_t i = 0; i < flows.size(); ++i) {
    flows[i].amount = sign * series.amounts[i];
    any_zero |= series.amounts[i] == 0;
  }
  if (any_zero) DropZeros(flows);
  return flows;
}

void RemoveShare(Flows& flows, Date after, double share) {
  for (Flow& flow : flows) flow.amount *= flow.date > after ? 1 - share : 1;
}

double SharePaid(const Series& series, std::optional<int> lag) {
  double share = series.pattern.empty() && !lag ? 1 : 0;
  for (const Lag& part : series.pattern) share += part.months == lag ? part.share : 0;
  return share;
}

// The first day of what an update replaces of a kind that it names.
Date ReplacesFrom(const EstimateUpdate& update, FlowKind kind) {
  return kind == FlowKind::kCoverageUnits ? update.units_from.value_or(Date::Min()) : Date::Min();
}

void DropFrom(Flows& flows, Date first) {
  std::erase_if(flows, [&](const Flow& flow) { return flow.date >= first; });
}

void DropBefore(Flows& flows, Date first) {
  std::erase_if(flows, [&](const Flow& flow) { return flow.date < first; });
}

}  // namespace

bool MayDependOnAssets(FlowKind kind) {
  using enum FlowKind;
  return kind == kClaim || kind == kExpense || kind == kInvestmentComponent || kind == kShared;
}

Flows Expand(std::span<const Series> estimates, FlowKind kind, const Market& market,
             bool asset_dependent, std::optional<int> lag) {
  Flows sum;
  for (const Series& series : estimates) {
    if (series.kind != kind || series.asset_dependent != asset_dependent ||
        series.before_decrements)
      continue;
    const double share = SharePaid(series, lag);
    if (share == 0) continue;
    Flows flows = FlowsOf(series, market);
    if (sum.empty() && share == 1) sum.swap(flows);
    MergeInto(sum, flows, share);
  }
  return sum;
}

Changes ChangesThrough(std::span<const Dated<Reestimate>> all, Date through, Date joined_through) {
  Changes changes;
  for (const Dated<Reestimate>& change : all) {
    if (change.date <= through ||
        (std::holds_alternative<Tranche>(change) && change.date <= joined_through)) {
      changes.push_back(&change);
    }
  }
  return changes;
}

Changes ChangesOfContracts(std::span<const Dated<Reestimate>> all, Date through,
                           Date updated_through) {
  Changes changes = ChangesThrough(all, through);
  std::erase_if(changes, [&](const Dated<Reestimate>* change) {
    return std::holds_alternative<EstimateUpdate>(*change) && change->date > updated_through;
  });
  return changes;
}

ExpectedCashFlows::ExpectedCashFlows(const Dated<Recognition>& terms, Changes changes,
                                     const Market& market)
    : market_(&market),
      discount_risk_adjustment_(terms.policy.discount_risk_adjustment),
      time_value_(terms.time_value),
      changes_(std::move(changes)) {
  const auto follow = [&](const Sort& sort) { Keep(sort, Follow(sort, terms)); };
  for (size_t i = 0; i < kFlowKinds; ++i) {
    const auto kind = static_cast<FlowKind>(i);
    follow({kind, false, {}});
    if (MayDependOnAssets(kind)) follow({kind, true, {}});
  }
  std::set<Sort> lags;
  AddLags(terms.estimates, lags);
  for (const Dated<Reestimate>* change : changes_) {
    if (const auto* removal = std::get_if<Derecognition>(change)) {
      time_value_ *= 1 - removal->share;
    } else if (const auto* update = std::get_if<EstimateUpdate>(change)) {
      time_value_ = update->time_value.value_or(time_value_);
      std::erase_if(lags, [&](const Sort& sort) { return Names(update->estimates, sort.kind); });
      AddLags(update->estimates, lags);
    } else {
      AddLags(std::get<Tranche>(*change).estimates, lags);
    }
  }
  std::ranges::for_each(lags, follow);
  if (terms.life() != nullptr) FollowUnscaled(terms);
}

ExpectedCashFlows::ExpectedCashFlows(const AccountingPolicy& policy,
                                     std::span<const Series> estimates, EventRef source,
                                     const Market& market, Changes changes)
    : market_(&market),
      discount_risk_adjustment_(policy.discount_risk_adjustment),
      sources_{source},
      changes_(std::move(changes)) {
  KeepUnscaled(estimates, source);
  std::set<Sort> sorts;
  for (const Series& series : estimates) sorts.insert({series.kind, series.asset_dependent, {}});
  AddLags(estimates, sorts);
  for (const Sort& sort : sorts)
    Keep(sort, Expand(estimates, sort.kind, market, sort.asset_dependent, sort.lag));
}

void ExpectedCashFlows::AddLags(std::span<const Series> estimates, std::set<Sort>& sorts) {
  for (const Series& series : estimates) {
    for (const Lag& lag : series.pattern)
      sorts.insert({series.kind, series.asset_dependent, lag.months});
  }
}

void ExpectedCashFlows::Keep(const Sort& sort, Flows flows) {
  if (flows.empty()) return;
  if (sort.lag) {
    for (Flow& flow : flows) flow.time = market_->Time(flow.date.PlusMonths(*sort.lag));
    later_->push_back({*sort.lag, {sort.kind, sort.asset_dependent, std::move(flows)}});
  } else if (sort.asset_dependent) {
    dependent_.push_back({sort.kind, true, std::move(flows)});
  } else {
    (*flows_)[static_cast<size_t>(sort.kind)] = std::move(flows);
  }
}

// Starts from the last series that replaced all of this kind, since nothing before that counts.
Flows ExpectedCashFlows::Follow(const Sort& sort, const Dated<Recognition>& terms) {
  const auto expand = [&](std::span<const Series> estimates, EventRef source) {
    if (!sort.lag) sources_.push_back(source);
    return Expand(estimates, sort.kind, *market_, sort.asset_dependent, sort.lag);
  };
  const auto last =
      std::find_if(changes_.rbegin(), changes_.rend(), [&](const Dated<Reestimate>* change) {
        const auto* update = std::get_if<EstimateUpdate>(change);
        return update != nullptr && Names(update->estimates, sort.kind) &&
               ReplacesFrom(*update, sort.kind) == Date::Min();
      });
  Flows flows = last != changes_.rend()
                    ? expand(std::get<EstimateUpdate>(**last).estimates, (*last)->event)
                    : expand(terms.estimates, terms.event);
  for (const Dated<Reestimate>* change : std::span(last.base(), changes_.end())) {
    if (const auto* removal = std::get_if<Derecognition>(change)) {
      if (!sort.lag) sources_.push_back(change->event);
      RemoveShare(flows, change->date, removal->share);
    } else if (const auto* tranche = std::get_if<Tranche>(change)) {
      MergeInto(flows, expand(tranche->estimates, change->event));
    } else if (const auto& update = std::get<EstimateUpdate>(*change);
               Names(update.estimates, sort.kind)) {
      Flows stated = expand(update.estimates, change->event);
      DropBefore(stated, ReplacesFrom(update, sort.kind));
      DropFrom(flows, ReplacesFrom(update, sort.kind));
      MergeInto(flows, stated);
    }
  }
  DropZeros(flows);
  return flows;
}

void ExpectedCashFlows::KeepUnscaled(std::span<const Series> estimates, EventRef source) {
  for (const Series& series : estimates) {
    if (series.before_decrements)
      unscaled_.push_back(
          {source, {series.kind, series.asset_dependent, FlowsOf(series, *market_)}});
  }
}

void ExpectedCashFlows::FollowUnscaled(const Dated<Recognition>& terms) {
  KeepUnscaled(terms.estimates, terms.event);
  for (const Dated<Reestimate>* change : changes_) {
    if (const auto* removal = std::get_if<Derecognition>(change)) {
      for (BeforeDecrements& series : unscaled_)
        RemoveShare(series.set.flows, change->date, removal->share);
    } else if (const auto* update = std::get_if<EstimateUpdate>(change)) {
      KeepUnscaled(update->estimates, change->event);
      for (auto& [source, set] : unscaled_) {
        if (Names(update->estimates, set.kind))
          (source == change->event ? DropBefore : DropFrom)(set.flows,
                                                            ReplacesFrom(*update, set.kind));
      }
      std::erase_if(unscaled_,
                    [](const BeforeDecrements& series) { return series.set.flows.empty(); });
    } else {
      KeepUnscaled(std::get<Tranche>(*change).estimates, change->event);
    }
  }
}

}  // namespace accrete
