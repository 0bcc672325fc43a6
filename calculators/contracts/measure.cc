#include "calculators/contracts/measure.h"

#include <utility>

#include "calculators/math/elementary.h"
#include "calculators/methods/method.h"

namespace accrete {
namespace {

std::vector<std::string> OutsideIfrs17(const Policy& policy) {
  std::vector<std::string> names;
  if (!policy.finance_method->in_ifrs17) names.emplace_back(policy.finance_method->name);
  if (policy.no_csm_accretion) names.emplace_back("no_csm_accretion");
  if (policy.day_one_oci) names.emplace_back("day_one_oci");
  if (policy.blend_with_current) names.emplace_back("blend_with_current");
  if (policy.offset_realised_gains) names.emplace_back("offset_realised_gains");
  return names;
}

// The presentation curve's annual rate from now to the last expected flow.
std::optional<double> PnlYield(const Group& group, const GroupState& state,
                               const Expectation& expectation) {
  const double now = group.market.Time(state.measured_on);
  const double last = expectation.LastTime(state.past_through).value_or(now);
  if (last <= now) return std::nullopt;
  const Discounting on = group.On(state.presentation, state.valuation());
  const double log_growth =
      on.LogFactor(FlowKind::kClaim, now) - on.LogFactor(FlowKind::kClaim, last);
  return Exp(log_growth / (last - now)) - 1;
}

}  // namespace

Measurement Measure(const Group& group, const GroupState& state, const Expectation& expectation,
                    const Crediting* crediting, std::string warning) {
  const Dated<Recognition>& terms = group.terms;
  std::optional<Money> account_balance;
  if (terms.account) {
    const bool running = crediting != nullptr && state.past_through < terms.coverage_end;
    account_balance = Money::Round(running ? group.AccountBalance(state.past_through, *crediting,
                                                                  state.past_through, expectation)
                                           : 0);
  }
  return {
      .dimensions = terms.dimensions(),
      .date = state.measured_on,
      .shown_from = state.measured_on,
      .finance_method = std::string(terms.policy.finance_method->name),
      .outside_ifrs17 = OutsideIfrs17(terms.policy),
      .future_cash_flows = state.cash_flows.booked + state.cash_flows_oci,
      .risk_adjustment = state.risk_adjustment.booked + state.risk_adjustment_oci,
      .csm = state.csm.booked,
      .loss_component = state.loss_component.booked,
      .accumulated_oci = state.blended.booked - state.cash_flows_oci - state.risk_adjustment_oci,
      .account_balance = account_balance,
      .pnl_yield = PnlYield(group, state, expectation),
      .warning = std::move(warning),
  };
}

}  // namespace accrete
