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

// Whether the days of `flows` are the first of `table`, and are paid as long after.
bool StartsWith(std::span<const Flow> table, std::span<const Flow> flows) {
  if (flows.size() > table.size() || flows.front().time != table.front().time) return false;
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
    return Dot(flows, *factors_);
  }

 private:
  double now_;
  const Discounting& on_;
  const Curve* curve_ = nullptr;
  std::span<const Flow> tabled_;
  std::shared_ptr<const std::vector<double>> factors_;
};

Flows ByPayment(std::span<const Flow> incurred, int months) {
  Flows flows(incurred.begin(), incurred.end());
  for (Flow& flow : flows) flow.date = flow.date.PlusMonths(months);
  return Merged(std::move(flows));
}

}  // namespace

template <typename Visit>
void ExpectedCashFlows::ForEach(Date after, Date through, Visit visit, Dating dating) const {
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
  for (const auto& [months, set] : *later_) {
    const std::span<const Flow> flows = Between(set.flows, after, through);
    if (dating == Dating::kPaid) {
      visit(set.kind, set.asset_dependent, ByPayment(flows, months));
    } else {
      visit(set.kind, set.asset_dependent, flows);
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

Flows ExpectedCashFlows::PaidAtOnce(FlowKind kind, Date after, Date through) const {
  const std::span<const Flow> plain = Between(Of(kind), after, through);
  Flows all(plain.begin(), plain.end());
  for (const FlowSet& set : dependent_) {
    if (set.kind == kind)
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

FlowTotals ExpectedCashFlows::Incurred(Date after, Date through,
                                       const Discounting& discounting) const {
  FlowTotals due = Due(after, through);
  for (const auto& [months, set] : *later_) {
    for (const Flow& flow : Between(set.flows, after, through)) {
      const double factor =
          Exp(discounting.LogFactor(set.asset_dependent, flow.time) -
              discounting.LogFactor(set.asset_dependent, market_->Time(flow.date)));
      Component(due, set.kind) += flow.amount * (factor - 1);
    }
  }
  return due;
}

double ExpectedCashFlows::Paid(FlowKind kind, Date after, Date through) const {
  double paid = 0;
  ForEach(
      Date::Min(), through,
      [&](FlowKind own, bool /*dependent*/, std::span<const Flow> flows) {
        if (own == kind) paid += Sum(Between(flows, after, through));
      },
      Dating::kPaid);
  return paid;
}

std::vector<double> ExpectedCashFlows::NetPaid(Date after, std::span<const Date> ends,
                                               std::optional<FlowKind> only) const {
  std::vector<double> net(ends.size());
  ForEach(
      after, Date::Max(),
      [&](FlowKind kind, bool /*dependent*/, std::span<const Flow> flows) {
        if (kind != FlowKind::kRiskAdjustment && kind == only.value_or(kind))
          AddByPeriod(flows, ends, kind == FlowKind::kPremium ? -1 : 1, net);
      },
      Dating::kPaid);
  return net;
}

std::set<Date> ExpectedCashFlows::IncurredUnpaid(Date after, Date through) const {
  std::set<Date> days;
  for (const auto& [months, set] : *later_) {
    for (const Flow& flow : Between(set.flows, after, through)) {
      if (flow.amount != 0 && flow.date.PlusMonths(months) > through) days.insert(flow.date);
    }
  }
  return days;
}

double ExpectedCashFlows::PresentValue(FlowKind kind, Date after, double now,
                                       const Discounting& discounting) const {
  double value = 0;
  Valuer value_of(now, discounting);
  ForEach(after, Date::Max(), [&](FlowKind own, bool dependent, std::span<const Flow> flows) {
    if (own == kind) value += value_of(dependent, flows);
  });
  return value;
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
  ForEach(
      after, Date::Max(),
      [&](FlowKind kind, bool /*dependent*/, std::span<const Flow> flows) {
        if (kind != FlowKind::kPremium && Discounts(kind)) MergeInto(outflows, flows);
      },
      Dating::kPaid);
  return outflows;
}

Flows ExpectedCashFlows::NetOutflows(Date after) const {
  Flows net;
  ForEach(
      after, Date::Max(),
      [&](FlowKind kind, bool /*dependent*/, std::span<const Flow> flows) {
        if (Discounts(kind)) MergeInto(net, flows, kind == FlowKind::kPremium ? -1 : 1);
      },
      Dating::kPaid);
  DropZeros(net);
  return net;
}

Flows ExpectedCashFlows::NetInflows(Date after) const {
  using enum FlowKind;
  Flows net;
  ForEach(
      after, Date::Max(),
      [&](FlowKind kind, bool /*dependent*/, std::span<const Flow> flows) {
        if (kind != kRiskAdjustment && kind != kNonPerformance && kind != kShared)
          MergeInto(net, flows, kind == kPremium ? 1 : -1);
      },
      Dating::kPaid);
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
  ForEach(
      after, Date::Max(),
      [&](FlowKind kind, bool dependent, std::span<const Flow> flows) {
        for (const Flow& flow : flows) {
          Working::Row row{flow.date,
                           kKindNames[static_cast<size_t>(kind)],
                           kind == FlowKind::kPremium ? -flow.amount : flow.amount,
                           flow.time - now,
                           {}};
          for (const auto& [name, on] : curves) {
            const bool at_face = !Discounts(kind) || flow.time <= now;
            row.factors.push_back(
                at_face ? 1
                        : Exp(on.LogFactor(dependent, flow.time) - on.LogFactor(dependent, now)));
          }
          schedule.rows.push_back(std::move(row));
        }
      },
      Dating::kPaid);
  std::ranges::stable_sort(schedule.rows, {}, &Working::Row::date);
  recorder.Show(std::move(schedule));
}

}  // namespace accrete
