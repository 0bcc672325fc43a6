#include "calculators/contracts/measure.h"

#include <algorithm>
#include <array>
#include <utility>

#include "calculators/contracts/methods/method.h"
#include "calculators/contracts/methods/treatment.h"
#include "calculators/contracts/transition/transition.h"
#include "calculators/math/elementary.h"
#include "ledger/chart/figures.h"

namespace accrete {
namespace {

std::vector<std::string> OutsideIfrs17(const Recognition& terms) {
  const AccountingPolicy& policy = terms.policy;
  std::vector<std::string> names;
  // Where the underlying items are held, OCI must match theirs (IFRS 17.89).
  if (!policy.finance_method->in_ifrs17 ||
      (terms.model == Model::kVariableFee && terms.HoldsItems() &&
       policy.finance_method->solves_yield))
    names.emplace_back(policy.finance_method->name);
  if (policy.no_csm_accretion) names.emplace_back("no_csm_accretion");
  for (const std::string_view name : Treatment::Of(policy).Refinements()) names.emplace_back(name);
  if (policy.unadjusted_risk_adjustment) names.emplace_back("unadjusted_risk_adjustment");
  if (policy.annual_cohort_exemption) names.emplace_back(figures::kCohortExemption);
  return names;
}

// The presentation curve's annual rate from now to the last expected flow.
std::optional<double> PnlYield(const Group& group, const GroupState& state,
                               const ExpectedCashFlows& expectation) {
  const double now = group.market.Time(state.measured_on);
  const double last = expectation.LastTime(state.past_through).value_or(now);
  if (last <= now) return std::nullopt;
  const Discounting on = group.On(state.presentation, state.valuation());
  const bool dependent = expectation.DependsOnAssets();
  const double log_growth = on.LogFactor(dependent, now) - on.LogFactor(dependent, last);
  return Exp(log_growth / (last - now)) - 1;
}

// The CSM by the years in which it will be released, without further interest (IFRS 17.109).
void AddCsmOutlook(const Group& group, const GroupState& state,
                   const ExpectedCashFlows& expectation, std::vector<Figure>& into) {
  if (state.csm.booked.zero()) return;
  const double all_units = expectation.CoverageUnits(state.past_through);
  const double now = group.market.Time(state.measured_on);
  Money so_far;
  for (const int years : figures::kCsmReleaseYears) {
    double share = ShareOfSpan(std::max(now, group.start_time()), now + years, group.end_time());
    const Date through = state.past_through.PlusMonths(12 * years);
    if (all_units > 0) {
      share = through < group.cover_end
                  ? expectation.CoverageUnits(state.past_through, through) / all_units
                  : 1;
    }
    const Money released = Money::Round(share * state.csm.booked.value());
    into.push_back({figures::CsmRelease(years), released - std::exchange(so_far, released)});
  }
  into.push_back({std::string(figures::kCsmReleaseLater), state.csm.booked - so_far});
  std::erase_if(into, [](const Figure& figure) { return figure.amount.zero(); });
}

void AddClaimsDevelopment(const GroupState& state, std::vector<Figure>& into) {
  for (const ClaimsYear& claims : state.claims) {
    using enum figures::Claims::Part;
    const auto add = [&](figures::Claims::Part part, Money amount) {
      into.push_back({figures::Claims{claims.year, part}.Name(), amount});
    };
    add(kPaid, claims.cash.paid - claims.cash.salvaged);
    add(kOutstanding, Money::Round(Sum(claims.outstanding)));
    add(kDiscounted, claims.cash_flows.booked + claims.oci);
    add(kRiskAdjustment, claims.risk_adjustment.booked);
  }
}

// Without the remaining coverage of the premium allocation approach, as IFRS 17.132(b) allows.
void AddMaturities(const Group& group, const GroupState& state,
                   const ExpectedCashFlows& expectation, std::vector<Figure>& into) {
  std::array<Date, figures::kMaturities.size()> ends;
  for (size_t i = 0; i < ends.size(); ++i)
    ends[i] = state.past_through.PlusMonths(12 * static_cast<int>(i + 1));
  ends.back() = Date::Max();
  std::vector<double> net = group.Is(Model::kPremiumAllocation)
                                ? std::vector<double>(ends.size())
                                : expectation.NetPaid(state.past_through, ends);
  for (const ClaimsYear& claims : state.claims) AddByPeriod(claims.outstanding, ends, 1, net);
  for (size_t i = 0; i < ends.size(); ++i) {
    if (const Money amount = Money::Round(net[i]); !amount.zero() || i + 1 == ends.size())
      into.push_back({std::string(figures::kMaturities[i]), amount});
  }
}

// What makes sense only in a sum over several groups.
void AddSharing(const Group& group, const GroupState& state, const ExpectedCashFlows& expectation,
                std::vector<Figure>& into) {
  const Date date = state.measured_on;
  const Money shared = Money::Round(
      state.shared.value + expectation.Due(FlowKind::kShared, state.past_through, Date::Max()));
  if (!shared.zero()) into.push_back({std::string(figures::kShared), shared});
  if (!group.terms.asset_share || date >= group.cover_end || state.asset_share <= 0) return;
  const double unstated = std::max(0.0, 1 - group.pool().StatedSharesOn(date));
  into.push_back({std::string(figures::kAssetShare), Money::Round(state.asset_share)});
  into.push_back(
      {std::string(figures::kUnstatedPool),
       Money::Round(unstated * group.pool().history().ValueOn(date, PoolBasis::kFairValue))});
}

std::string_view ModelName(Model model) {
  if (model == Model::kGeneral) return models::kGeneral;
  return model == Model::kVariableFee ? models::kVariableFee : models::kPremiumAllocation;
}

}  // namespace

void Report(const GroupJournal& journal, const Estimates& estimates, Warnings warnings) {
  const ExpectedCashFlows& expectation = estimates.expectation;
  const Group& group = journal.group;
  const Dated<Recognition>& terms = group.terms;
  const GroupState& state = journal.state;
  Measurement measurement{
      .dimensions = terms.dimensions(),
      .date = state.measured_on,
      .shown_from = state.measured_on,
      .finance_method = std::string(terms.policy.finance_method->name),
      .outside_ifrs17 = OutsideIfrs17(terms),
      .future_cash_flows = state.cash_flows.booked + state.cash_flows_oci +
                           state.time_value.booked + state.mirrored.booked,
      .risk_adjustment = state.risk_adjustment.booked + state.risk_adjustment_oci,
      .csm = state.csm.booked,
      .loss_component = state.loss_component.booked,
      .accumulated_oci = -state.oci(),
      .model = std::string(ModelName(terms.model)),
      .reinsurance = terms.cessions.has_value(),
      .totals = state.totals,
  };
  for (const ClaimsYear& claims : state.claims) measurement.accumulated_oci -= claims.oci;
  if (group.Is(Model::kPremiumAllocation)) {
    measurement.future_cash_flows += state.loss_component.booked;
  } else {
    measurement.pnl_yield = PnlYield(group, state, expectation);
  }
  if (terms.transition) measurement.transition = TransitionInfoOf(terms);
  if (terms.account) measurement.account_balance = CheckAccount(group, estimates, warnings);
  AddCsmOutlook(group, state, expectation, measurement.figures);
  AddClaimsDevelopment(state, measurement.figures);
  AddMaturities(group, state, expectation, measurement.figures);
  AddSharing(group, state, expectation, measurement.figures);
  measurement.warning = std::move(warnings.text);
  if (measurement.pnl_yield)
    journal.recorder.Number("New presentation yield", *measurement.pnl_yield);
  journal.outcome.measurements.push_back(std::move(measurement));
}

}  // namespace accrete
