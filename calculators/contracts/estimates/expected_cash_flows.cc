#include "calculators/contracts/estimates/expected_cash_flows.h"

#include <algorithm>

#include "calculators/math/elementary.h"

namespace accrete {
namespace {

constexpr std::array<std::string_view, kFlowKinds> kKindNames = {
    "premium",         "claim",          "expense",         "acquisition", "investment component",
    "risk adjustment", "coverage units", "non-performance", "shared"};

double& Component(FlowTotals& values, FlowKind kind) {
  using enum FlowKind;
  if (kind == kPremium) return values.premiums;
  if (kind == kAcquisition) return values.acquisition_costs;
  if (kind == kInvestmentComponent || kind == kShared) return values.investment_components;
  return kind == kRiskAdjustment ? values.risk_adjustment : values.claims_and_expenses;
}

// Whether the days of `flows` are the first of `table`.
bool StartsWith(std::span<const Flow> table, std::span<const Flow> flows) {
  if (flows.size() > table.size()) return false;
  int32_t differences = 0;
  for (size_t i = 0; i < flows.size(); ++i)
    differences |= flows[i].date.days() ^ table[i].date.days();
  return differences == 0;
}

// Series that share their curve and their days share one table of discount factors.
class Valuer {
 public:
  Valuer(double now, const Discounting& on) : now_(now), on_(on) {}

  // The flows must outlive it.
  double operator()(bool asset_dependent, std::span<const Flow> flows) {
    if (flows.empty()) return 0;
    const Curve* curve = on_.CurveFor(asset_dependent);
    if (curve != curve_ || !StartsWith(tabled_, flows)) {
      factors_ = on_.Factors(curve, now_, flows);
      curve_ = curve;
      tabled_ = flows;
    }
    return Dot(flows, factors_);
  }

 private:
  double now_;
  const Discounting& on_;
  const Curve* curve_ = nullptr;
  std::span<const Flow> tabled_;
  std::vector<double> factors_;
};

void DropZeros(Flows& flows) {
  std::erase_if(flows, [](const Flow& flow) { return flow.amount == 0; });
}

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

}  // namespace

bool MayDependOnAssets(FlowKind kind) {
  using enum FlowKind;
  return kind == kClaim || kind == kExpense || kind == kInvestmentComponent || kind == kShared;
}

Flows Expand(std::span<const Series> estimates, FlowKind kind, const Market& market,
             bool asset_dependent) {
  Flows sum;
  for (const Series& series : estimates) {
    if (series.kind != kind || series.asset_dependent != asset_dependent ||
        series.before_decrements)
      continue;
    Flows flows = FlowsOf(series, market);
    if (sum.empty()) sum.swap(flows);
    MergeInto(sum, flows);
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

ExpectedCashFlows::ExpectedCashFlows(const Dated<Recognition>& terms, const Changes& changes,
                                     const Market& market)
    : discount_risk_adjustment_(terms.policy.discount_risk_adjustment),
      time_value_(terms.time_value),
      changes_(changes) {
  for (size_t i = 0; i < kFlowKinds; ++i) {
    const auto kind = static_cast<FlowKind>(i);
    Keep(kind, false, Follow(kind, false, terms, changes, market));
    if (MayDependOnAssets(kind)) Keep(kind, true, Follow(kind, true, terms, changes, market));
  }
  for (const Dated<Reestimate>* change : changes) {
    if (const auto* removal = std::get_if<Derecognition>(change)) {
      time_value_ *= 1 - removal->share;
    } else if (const auto* update = std::get_if<EstimateUpdate>(change)) {
      time_value_ = update->time_value.value_or(time_value_);
    }
  }
  if (terms.life() != nullptr) FollowUnscaled(terms, market);
}

ExpectedCashFlows::ExpectedCashFlows(const AccountingPolicy& policy,
                                     std::span<const Series> estimates, EventRef source,
                                     const Market& market, Changes changes)
    : discount_risk_adjustment_(policy.discount_risk_adjustment),
      sources_{source},
      changes_(std::move(changes)) {
  KeepUnscaled(estimates, source, market);
  for (size_t i = 0; i < kFlowKinds; ++i) {
    const auto kind = static_cast<FlowKind>(i);
    for (const bool dependent : {false, true})
      Keep(kind, dependent, Expand(estimates, kind, market, dependent));
  }
}

void ExpectedCashFlows::Keep(FlowKind kind, bool asset_dependent, Flows flows) {
  if (!asset_dependent) {
    (*flows_)[static_cast<size_t>(kind)] = std::move(flows);
  } else if (!flows.empty()) {
    dependent_.push_back({kind, true, std::move(flows)});
  }
}

// Starts from the last series that replaced this kind, since nothing before that counts.
Flows ExpectedCashFlows::Follow(FlowKind kind, bool asset_dependent,
                                const Dated<Recognition>& terms, const Changes& changes,
                                const Market& market) {
  const auto last =
      std::find_if(changes.rbegin(), changes.rend(), [&](const Dated<Reestimate>* change) {
        const auto* update = std::get_if<EstimateUpdate>(change);
        return update != nullptr && Names(update->estimates, kind);
      });
  const bool replaced = last != changes.rend();
  Flows flows = Expand(replaced ? std::get<EstimateUpdate>(**last).estimates : terms.estimates,
                       kind, market, asset_dependent);
  sources_.push_back(replaced ? (*last)->event : terms.event);
  for (const Dated<Reestimate>* change : std::span(last.base(), changes.end())) {
    if (std::holds_alternative<EstimateUpdate>(*change)) continue;
    sources_.push_back(change->event);
    if (const auto* removal = std::get_if<Derecognition>(change)) {
      RemoveShare(flows, change->date, removal->share);
    } else {
      MergeInto(flows, Expand(std::get<Tranche>(*change).estimates, kind, market, asset_dependent));
    }
  }
  DropZeros(flows);
  return flows;
}

void ExpectedCashFlows::KeepUnscaled(std::span<const Series> estimates, EventRef source,
                                     const Market& market) {
  for (const Series& series : estimates) {
    if (series.before_decrements)
      unscaled_.push_back({source, {series.kind, series.asset_dependent, FlowsOf(series, market)}});
  }
}

void ExpectedCashFlows::FollowUnscaled(const Dated<Recognition>& terms, const Market& market) {
  KeepUnscaled(terms.estimates, terms.event, market);
  for (const Dated<Reestimate>* change : changes_) {
    if (const auto* removal = std::get_if<Derecognition>(change)) {
      for (BeforeDecrements& series : unscaled_)
        RemoveShare(series.set.flows, change->date, removal->share);
    } else if (const auto* update = std::get_if<EstimateUpdate>(change)) {
      std::erase_if(unscaled_, [&](const BeforeDecrements& series) {
        return Names(update->estimates, series.set.kind);
      });
      KeepUnscaled(update->estimates, change->event, market);
    } else {
      KeepUnscaled(std::get<Tranche>(*change).estimates, change->event, market);
    }
  }
}

template <typename Visit>
void ExpectedCashFlows::ForEach(Date after, Date through, Visit visit) const {
  using enum FlowKind;
  for (const FlowKind kind : {kPremium, kClaim, kExpense, kAcquisition, kInvestmentComponent,
                              kRiskAdjustment, kNonPerformance, kShared}) {
    visit(kind, false, Between(Of(kind), after, through));
  }
  for (const auto* flow_sets : {&dependent_, &account_}) {
    for (const auto& [kind, dependent, flows] : *flow_sets) {
      if (kind != kCoverageUnits) visit(kind, dependent, Between(flows, after, through));
    }
  }
}

double ExpectedCashFlows::CoverageUnits(Date after, Date through) const {
  double units = Sum(Between(Of(FlowKind::kCoverageUnits), after, through));
  for (const FlowSet& set : account_) {
    if (set.kind == FlowKind::kCoverageUnits) units += Sum(Between(set.flows, after, through));
  }
  return units;
}

bool ExpectedCashFlows::HasCoverageUnits() const {
  return !Of(FlowKind::kCoverageUnits).empty() ||
         std::ranges::any_of(unscaled_, [](const BeforeDecrements& series) {
           return series.set.kind == FlowKind::kCoverageUnits;
         });
}

Flows ExpectedCashFlows::Withdrawals(Date after, Date through) const {
  const std::span<const Flow> plain = Between(Of(FlowKind::kInvestmentComponent), after, through);
  Flows all(plain.begin(), plain.end());
  for (const FlowSet& set : dependent_) {
    if (set.kind == FlowKind::kInvestmentComponent)
      std::ranges::copy(Between(set.flows, after, through), std::back_inserter(all));
  }
  return Merged(std::move(all));
}

FlowTotals ExpectedCashFlows::Due(Date after, Date through) const {
  FlowTotals due;
  ForEach(after, through, [&](FlowKind kind, bool /*dependent*/, std::span<const Flow> flows) {
    Component(due, kind) += Sum(flows);
  });
  return due;
}

double ExpectedCashFlows::Due(FlowKind kind, Date after, Date through) const {
  double due = 0;
  ForEach(after, through, [&](FlowKind own, bool /*dependent*/, std::span<const Flow> flows) {
    if (own == kind) due += Sum(flows);
  });
  return due;
}

FlowTotals ExpectedCashFlows::PresentValues(Date after, double now,
                                            const Discounting& discounting) const {
  FlowTotals values;
  Valuer value_of(now, discounting);
  ForEach(after, Date::Max(), [&](FlowKind kind, bool dependent, std::span<const Flow> flows) {
    Component(values, kind) += Discounts(kind) ? value_of(dependent, flows) : Sum(flows);
  });
  return values;
}

FlowTotals ExpectedCashFlows::AccountValues(Date after, double now,
                                            const Discounting& discounting) const {
  FlowTotals values;
  Valuer value_of(now, discounting);
  for (const auto& [kind, dependent, all] : account_) {
    if (kind == FlowKind::kCoverageUnits) continue;
    const std::span<const Flow> flows = Between(all, after);
    Component(values, kind) += Discounts(kind) ? value_of(dependent, flows) : Sum(flows);
  }
  return values;
}

Flows ExpectedCashFlows::Outflows(Date after) const {
  Flows outflows;
  ForEach(after, Date::Max(), [&](FlowKind kind, bool /*dependent*/, std::span<const Flow> flows) {
    if (kind != FlowKind::kPremium && Discounts(kind)) MergeInto(outflows, flows);
  });
  return outflows;
}

Flows ExpectedCashFlows::NetOutflows(Date after) const {
  Flows net;
  ForEach(after, Date::Max(), [&](FlowKind kind, bool /*dependent*/, std::span<const Flow> flows) {
    if (Discounts(kind)) MergeInto(net, flows, kind == FlowKind::kPremium ? -1 : 1);
  });
  DropZeros(net);
  return net;
}

Flows ExpectedCashFlows::NetInflows(Date after) const {
  using enum FlowKind;
  Flows net;
  ForEach(after, Date::Max(), [&](FlowKind kind, bool /*dependent*/, std::span<const Flow> flows) {
    if (kind != kRiskAdjustment && kind != kNonPerformance && kind != kShared)
      MergeInto(net, flows, kind == kPremium ? 1 : -1);
  });
  return net;
}

std::optional<double> ExpectedCashFlows::LastTime(Date after) const {
  std::optional<double> last;
  ForEach(after, Date::Max(), [&](FlowKind kind, bool /*dependent*/, std::span<const Flow> flows) {
    if (Discounts(kind) && !flows.empty() && flows.back().amount != 0) {
      last = std::max(last.value_or(flows.back().time), flows.back().time);
    }
  });
  return last;
}

std::optional<Date> ExpectedCashFlows::LastOutflow(Date after) const {
  std::optional<Date> last;
  ForEach(after, Date::Max(), [&](FlowKind kind, bool /*dependent*/, std::span<const Flow> flows) {
    while (!flows.empty() && flows.back().amount == 0) flows = flows.first(flows.size() - 1);
    if (kind != FlowKind::kPremium && Discounts(kind) && !flows.empty())
      last = std::max(last, std::optional(flows.back().date));
  });
  return last;
}

bool ExpectedCashFlows::HasOutflows(Date after) const {
  const FlowTotals left = Due(after, Date::Max());
  return left.claims_and_expenses != 0 || left.investment_components != 0 ||
         left.risk_adjustment != 0;
}

void ExpectedCashFlows::Explain(std::string title, Date after, double now,
                                const NamedCurves& curves, const Recorder& recorder) const {
  if (!recorder.wanted()) return;
  for (const EventRef source : sources_) recorder.Uses(source);
  Working::Schedule schedule{.title = std::move(title)};
  for (const auto& [name, discounting] : curves) schedule.curves.push_back(name);
  ForEach(after, Date::Max(), [&](FlowKind kind, bool dependent, std::span<const Flow> flows) {
    for (const Flow& flow : flows) {
      Working::Row row{flow.date,
                       kKindNames[static_cast<size_t>(kind)],
                       kind == FlowKind::kPremium ? -flow.amount : flow.amount,
                       flow.time - now,
                       {}};
      for (const auto& [name, on] : curves) {
        const bool at_face = !Discounts(kind) || flow.time <= now;
        row.factors.push_back(
            at_face ? 1 : Exp(on.LogFactor(dependent, flow.time) - on.LogFactor(dependent, now)));
      }
      schedule.rows.push_back(std::move(row));
    }
  });
  std::ranges::stable_sort(schedule.rows, {}, &Working::Row::date);
  recorder.Show(std::move(schedule));
}

}  // namespace accrete
