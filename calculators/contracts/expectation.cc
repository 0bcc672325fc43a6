#include "calculators/contracts/expectation.h"

#include <algorithm>

#include "calculators/math/elementary.h"

namespace accrete {
namespace {

using enum FlowKind;

constexpr std::array<std::string_view, kFlowKinds> kKindNames = {
    "premium",         "claim",          "expense",        "acquisition", "investment component",
    "risk adjustment", "coverage units", "non-performance"};

double& Component(Values& values, FlowKind kind) {
  if (kind == kPremium) return values.premiums;
  if (kind == kAcquisition) return values.acquisition_costs;
  if (kind == kInvestmentComponent) return values.investment_components;
  return kind == kRiskAdjustment ? values.risk_adjustment : values.claims_and_expenses;
}

}  // namespace

Flows Expand(std::span<const Series> estimates, FlowKind kind, const Market& market) {
  Flows flows;
  for (const Series& series : estimates) {
    if (series.kind != kind) continue;
    int months = 0;
    for (const double amount : series.amounts) {
      const Date date = series.start.PlusMonths(months);
      if (amount != 0)
        flows.push_back({date, market.Time(date), kind == kNonPerformance ? -amount : amount});
      months += series.step_months;
    }
  }
  return Merged(std::move(flows));
}

Changes ChangesThrough(std::span<const Dated<Reestimate>> all, Date through, Date joined_through) {
  Changes changes;
  for (const Dated<Reestimate>& change : all) {
    if (change.date <= through ||
        (change.kind == Reestimate::Kind::kAdd && change.date <= joined_through)) {
      changes.push_back(&change);
    }
  }
  return changes;
}

Expectation::Expectation(const Dated<Recognition>& terms, const Changes& changes,
                         const Market& market)
    : Expectation(terms.policy) {
  for (size_t kind = 0; kind < kFlowKinds; ++kind)
    Follow(static_cast<FlowKind>(kind), terms, changes, market);
  time_value_ = terms.time_value;
  for (const Dated<Reestimate>* change : changes) {
    time_value_ = change->time_value.value_or(time_value_) * (1 - change->removal.share);
  }
}

Expectation Expectation::OfTranche(const Dated<Recognition>& terms,
                                   const Dated<Reestimate>& tranche, const Market& market) {
  Expectation own(terms.policy);
  for (size_t kind = 0; kind < kFlowKinds; ++kind) {
    own.flows_[kind] = Expand(tranche.estimates, static_cast<FlowKind>(kind), market);
  }
  own.sources_ = {tranche.event};
  return own;
}

// Starts from the last series that replaced this kind, since nothing before that counts.
void Expectation::Follow(FlowKind kind, const Dated<Recognition>& terms, const Changes& changes,
                         const Market& market) {
  const auto last =
      std::find_if(changes.rbegin(), changes.rend(), [&](const Dated<Reestimate>* change) {
        return change->kind == Reestimate::Kind::kReplace && Names(change->estimates, kind);
      });
  const bool replaced = last != changes.rend();
  Flows flows = Expand(replaced ? (*last)->estimates : terms.estimates, kind, market);
  sources_.push_back(replaced ? (*last)->event : terms.event);
  for (const Dated<Reestimate>* change : std::span(last.base(), changes.end())) {
    if (change->kind == Reestimate::Kind::kReplace) continue;
    sources_.push_back(change->event);
    for (Flow& flow : flows)
      flow.amount *= flow.date > change->date ? 1 - change->removal.share : 1;
    std::ranges::copy(Expand(change->estimates, kind, market), std::back_inserter(flows));
  }
  std::erase_if(flows, [](const Flow& flow) { return flow.amount == 0; });
  flows_[static_cast<size_t>(kind)] = Merged(std::move(flows));
}

template <typename Visit>
void Expectation::ForEach(Date after, Date through, Visit visit) const {
  for (const FlowKind kind : {kPremium, kClaim, kExpense, kAcquisition, kInvestmentComponent,
                              kRiskAdjustment, kNonPerformance}) {
    visit(kind, Between(Of(kind), after, through));
  }
  visit(kInvestmentComponent, Between(payout_, after, through));
}

Values Expectation::Due(Date after, Date through) const {
  Values due;
  ForEach(after, through,
          [&](FlowKind kind, std::span<const Flow> flows) { Component(due, kind) += Sum(flows); });
  return due;
}

Values Expectation::PresentValues(Date after, double now, const Discounting& discounting) const {
  Values values;
  ForEach(after, Date::Max(), [&](FlowKind kind, std::span<const Flow> flows) {
    double& value = Component(values, kind);
    if (!Discounts(kind)) {
      value += Sum(flows);
      return;
    }
    const double log_now = discounting.LogFactor(kind, now);
    for (const Flow& flow : flows) {
      value += flow.amount * Exp(discounting.LogFactor(kind, flow.time) - log_now);
    }
  });
  return values;
}

Flows Expectation::Outflows(Date after) const {
  Flows outflows;
  ForEach(after, Date::Max(), [&](FlowKind kind, std::span<const Flow> flows) {
    if (kind != kPremium && Discounts(kind)) {
      outflows.insert(outflows.end(), flows.begin(), flows.end());
    }
  });
  return Merged(std::move(outflows));
}

Flows Expectation::NetInflows(Date after) const {
  Flows net;
  for (const FlowKind kind : {kPremium, kClaim, kExpense, kAcquisition, kInvestmentComponent}) {
    for (const Flow& flow : Between(Of(kind), after)) {
      net.push_back({flow.date, flow.time, kind == kPremium ? flow.amount : -flow.amount});
    }
  }
  return Merged(std::move(net));
}

std::optional<double> Expectation::LastTime(Date after) const {
  std::optional<double> last;
  ForEach(after, Date::Max(), [&](FlowKind kind, std::span<const Flow> flows) {
    if (Discounts(kind) && !flows.empty() && flows.back().amount != 0) {
      last = std::max(last.value_or(flows.back().time), flows.back().time);
    }
  });
  return last;
}

bool Expectation::HasOutflows(Date after) const {
  const Values left = Due(after, Date::Max());
  return left.claims_and_expenses != 0 || left.investment_components != 0 ||
         left.risk_adjustment != 0;
}

void Expectation::Explain(std::string title, Date after, double now, const NamedCurves& curves,
                          const Recorder& recorder) const {
  if (!recorder.wanted()) return;
  for (const EventRef source : sources_) recorder.Uses(source);
  Working::Schedule schedule{.title = std::move(title)};
  for (const auto& [name, discounting] : curves) schedule.curves.push_back(name);
  ForEach(after, Date::Max(), [&](FlowKind kind, std::span<const Flow> flows) {
    for (const Flow& flow : flows) {
      Working::Row row{flow.date,
                       kKindNames[static_cast<size_t>(kind)],
                       kind == kPremium ? -flow.amount : flow.amount,
                       flow.time - now,
                       {}};
      for (const auto& [name, on] : curves) {
        const bool at_face = !Discounts(kind) || flow.time <= now;
        row.factors.push_back(
            at_face ? 1 : Exp(on.LogFactor(kind, flow.time) - on.LogFactor(kind, now)));
      }
      schedule.rows.push_back(std::move(row));
    }
  });
  std::ranges::stable_sort(schedule.rows, {}, &Working::Row::date);
  recorder.Show(std::move(schedule));
}

}  // namespace accrete
