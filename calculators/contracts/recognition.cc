// Initial recognition (IFRS 17.32, 38 and 47).
#include <algorithm>
#include <utility>

#include "calculators/chart.h"
#include "calculators/contracts/measure.h"
#include "calculators/methods/method.h"

namespace accrete {
namespace {

// The CSM takes what the fulfilment cash flows leave, unless that would be a debit.
Lines OpeningLines(const Values& presented, const Values& current, GroupState& state) {
  Lines lines;
  lines.Credit(chart::kCashFlows, state.cash_flows.MoveTo(presented.net_outflows()))
      .Credit(chart::kRiskAdjustment, state.risk_adjustment.MoveTo(presented.risk_adjustment));
  const double fulfilment = presented.net_outflows() + presented.risk_adjustment;
  const Money booked = -lines.Imbalance();
  if (fulfilment < 0) {
    state.csm = {-fulfilment, -booked};
    lines.RemainderTo(chart::kCsm);
  } else {
    state.loss_component = {fulfilment, booked};
    lines.RemainderTo(chart::kOnerousLosses)
        .Debit(chart::kCashFlows, booked)
        .Credit(chart::kLossComponent, booked);
  }
  state.cash_flows_oci = Money::Round(current.net_outflows()) - state.cash_flows.booked;
  state.risk_adjustment_oci = Money::Round(current.risk_adjustment) - state.risk_adjustment.booked;
  return lines.Credit(chart::kCashFlows, state.cash_flows_oci)
      .Credit(chart::kRiskAdjustment, state.risk_adjustment_oci)
      .RemainderTo(chart::kOciInsurance);
}

}  // namespace

GroupState Recognise(const Group& group, Working* working, Outcome& outcome) {
  const Dated<Recognition>& terms = group.terms;
  const double now = group.market.Time(terms.date);
  const Recorder recorder = Recorder(working, terms.date).For(steps::kRecognition);
  GroupState state{.measured_on = terms.date, .past_through = terms.date.PlusDays(-1)};

  Expectation expectation(terms, {}, terms.date, group.market);
  std::optional<Crediting> crediting;
  if (terms.account) {
    state.formula_rates =
        FormulaRates(terms, group.pool, state.valuation(), {}, Date::Min(), group.market);
    state.initial_formula_rates = state.formula_rates;
    crediting = group.CreditingWith(state.formula_rates, state.past_through);
    recorder.Amount("Expected payout",
                    group.ExpectPayout(*crediting, state.past_through, expectation));
    crediting->Explain(recorder);
  }

  const Values current =
      expectation.PresentValues(state.past_through, now, Discounting(group.locked));
  const Presentation locked{.curve = group.locked};
  Choice choice = terms.policy.finance_method->choose({
      .policy = terms.policy,
      .at_recognition = true,
      .now = now,
      .previous_time = now,
      .past_through = state.past_through,
      .expectation = expectation,
      .outflows_value = current.outflows() +
                        (terms.policy.discount_risk_adjustment ? current.risk_adjustment : 0),
      .previous = locked,
      .locked = group.locked,
      .current = group.locked,
      .crediting = crediting ? &*crediting : nullptr,
  });
  state.presentation = std::move(choice.presentation);
  const Discounting presentation = group.On(state.presentation, state.valuation());
  // Only `day_one_oci` measures on anything but the current curve.
  const Values presented = terms.policy.day_one_oci
                               ? expectation.PresentValues(state.past_through, now, presentation)
                               : current;

  recorder.Uses(group.market.Latest(terms.curve, terms.date)->event);
  recorder.Amount("Present value of premiums", presented.premiums);
  recorder.Amount("Present value of outflows", presented.outflows());
  recorder.Amount("Risk adjustment", presented.risk_adjustment);
  expectation.Explain("Expected flows at recognition", state.past_through, now,
                      {{"current", Discounting(group.locked)}, {"presentation", presentation}},
                      recorder);

  outcome.Post(steps::kRecognition.On(terms.date, terms.event, terms.dimensions()),
               OpeningLines(presented, current, state));
  outcome.measurements.push_back(Measure(
      group, state, expectation, crediting ? &*crediting : nullptr, std::move(choice.warning)));
  return state;
}

}  // namespace accrete
