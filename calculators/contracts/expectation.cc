#include "calculators/contracts/expectation.h"

#include <algorithm>

#include "calculators/math/elementary.h"

namespace accrete {
namespace {

using enum FlowKind;

constexpr std::array<std::string_view, kFlowKinds> kKindNames = {
    "premium",         "claim",         "expense", "acquisition", "investment component",
    "risk adjustment", "coverage units"};

double& Component(Values& values, FlowKind kind) {
  if (kind == kPremium) return values.premiums;
  if (kind == kAcquisition) return values.acquisition_costs;
  if (kind == kInvestmentComponent) return values.investment_components;
  return kind == kRiskAdjustment ? values.risk_adjustment : values.claims_and_expenses;
}

bool Names(std::span<const Series> estimates, FlowKind kind) {
  return std::ranges::any_of(estimates, [&](const Series& series) { return series.kind == kind; });
}

Flows Expand(std::span<const Series> estimates, FlowKind kind, const Market& market) {
  Flows flows;
  for (const Series& series : estimates) {
    if (series.kind != kind) continue;
    int months = 0;
    for (const double amount : series.amounts) {
      const Date date = series.start.PlusMonths(months);
      if (amount != 0) flows.push_back({date, market.Time(date), amount});
      months += series.step_months;
    }
  }
  return Merged(std::move(flows));
}

}  // namespace

Expectation::Expectation(const Dated<Recognition>& terms,
                         std::span<const Dated<Reestimate>> reestimates, Date through,
                         const Market& market)
    : discount_risk_adjustment_(terms.policy.discount_risk_adjustment) {
  for (size_t i = 0; i < kFlowKinds; ++i) {
    const auto kind = static_cast<FlowKind>(i);
    std::span<const Series> latest = terms.estimates;
    sources_[i] = terms.event;
    for (const Dated<Reestimate>& reestimate : reestimates) {
      if (reestimate.date > through || !Names(reestimate.estimates, kind)) continue;
      latest = reestimate.estimates;
      sources_[i] = reestimate.event;
    }
    flows_[i] = Expand(latest, kind, market);
  }
}

void Expectation::Replace(std::span<const Series> estimates, EventRef event, const Market& market) {
  for (size_t i = 0; i < kFlowKinds; ++i) {
    const auto kind = static_cast<FlowKind>(i);
    if (!Names(estimates, kind)) continue;
    flows_[i] = Expand(estimates, kind, market);
    sources_[i] = event;
  }
}

template <typename Visit>
void Expectation::ForEach(Date after, Date through, Visit visit) const {
  for (const FlowKind kind :
       {kPremium, kClaim, kExpense, kAcquisition, kInvestmentComponent, kRiskAdjustment}) {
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
  for (const std::optional<EventRef>& source : sources_) {
    if (source) recorder.Uses(*source);
  }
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
