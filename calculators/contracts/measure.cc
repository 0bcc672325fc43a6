#include "calculators/contracts/measure.h"

#include <utility>

#include "calculators/contracts/estimates/policyholder_account.h"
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
      (terms.pool_share && policy.finance_method->solves_yield))
    names.emplace_back(policy.finance_method->name);
  if (policy.no_csm_accretion) names.emplace_back("no_csm_accretion");
  for (const std::string_view name : Treatment::Of(policy).Refinements()) names.emplace_back(name);
  if (policy.unadjusted_risk_adjustment) names.emplace_back("unadjusted_risk_adjustment");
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
  const double log_growth = on.LogFactor(FlowKind::kClaim, dependent, now) -
                            on.LogFactor(FlowKind::kClaim, dependent, last);
  return Exp(log_growth / (last - now)) - 1;
}

// The CSM by the years in which it will be released, without further interest (IFRS 17.109).
void AddCsmOutlook(const Group& group, const GroupState& state,
                   const ExpectedCashFlows& expectation, std::vector<Figure>& into) {
  if (state.csm.booked.zero()) return;
  const Flows& units = expectation.Of(FlowKind::kCoverageUnits);
  const double all_units = Sum(Between(units, state.past_through));
  const double years_left = group.end_time() - group.market.Time(state.measured_on);
  Money so_far;
  for (const int years : figures::kCsmReleaseYears) {
    double share = years < years_left ? years / years_left : 1;
    if (all_units > 0) {
      share = Sum(Between(units, state.past_through, state.past_through.PlusMonths(12 * years))) /
              all_units;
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
    add(kPaid, claims.paid);
    add(kOutstanding, Money::Round(Sum(claims.outstanding)));
    add(kDiscounted, claims.cash_flows.booked + claims.oci);
    add(kRiskAdjustment, claims.risk_adjustment.booked);
  }
}

std::string_view ModelName(Model model) {
  if (model == Model::kGeneral) return models::kGeneral;
  return model == Model::kVariableFee ? models::kVariableFee : models::kPremiumAllocation;
}

}  // namespace

void Report(const GroupJournal& journal, const Estimates& estimates, std::string warning) {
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
      .warning = std::move(warning),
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
  const RatePath* rates = estimates.rates();
  const PolicyholderAccount account(group, expectation, state.past_through);
  if (terms.account) {
    const bool running = rates != nullptr && state.past_through < terms.coverage_end;
    measurement.account_balance =
        Money::Round(running ? account.Balance(state.past_through, *rates) : 0);
  }
  if (rates != nullptr && account.Balance(terms.coverage_end, *rates) <= -1) {
    measurement.warning =
        "more is paid or expected to be paid than the account holds; check the payments, or send "
        "estimates_updated";
  }
  AddCsmOutlook(group, state, expectation, measurement.figures);
  AddClaimsDevelopment(state, measurement.figures);
  if (measurement.pnl_yield)
    journal.recorder.Number("New presentation yield", *measurement.pnl_yield);
  journal.outcome.measurements.push_back(std::move(measurement));
}

}  // namespace accrete
