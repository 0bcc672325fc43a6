// Initial measurement, of a group and of each tranche that joins it (IFRS 17.28, 32, 38 and 47).
#include <utility>

#include "calculators/contracts/allocation.h"
#include "calculators/contracts/loss_recovery.h"
#include "calculators/contracts/measure.h"
#include "calculators/methods/method.h"

namespace accrete {
namespace {

// Posts what was received and paid for the contracts before they were measured.
void TakeOver(const Books& books, Money consideration, Money prepaid) {
  const std::optional<Acquired>& acquired = books.group.terms.acquired;
  std::string_view account = chart::kCash;
  if (books.group.terms.IsCombination()) account = chart::kCombinationClearing;
  if (acquired && acquired->kind == Acquired::Kind::kModification)
    account = chart::kModificationClearing;
  books.Post(steps::kConsideration, account, chart::kCashFlows, consideration);
  books.Post(steps::kPrepaymentUsed, chart::kCashFlows, chart::kPrepaidAcquisition, prepaid);
  books.state.cash_flows.Take(consideration - prepaid);
  books.state.acquisition_paid += prepaid;
  books.state.to_allocate += consideration;
}

// The fulfilment cash flows, with the CSM or the loss that they leave. The consideration counts
// among the premiums of `values`, and costs already paid among its acquisition costs.
Lines Admit(const Books& books, const Values& values, double time_value,
            std::string_view loss_account) {
  GroupState& state = books.state;
  const double margin = -values.total() - time_value;
  const Lines fulfilment = books.Raise(values.net_outflows(), values.risk_adjustment)
                               .Credit(chart::kTimeValue, state.time_value.MoveBy(time_value));
  const double csm_before = state.csm.value;
  Books::Split split = books.AddToMargin(margin, fulfilment.Imbalance());
  state.csm_added.push_back(
      {books.when.date, books.group.market.Time(books.when.date), state.csm.value - csm_before});

  const Dated<Recognition>& terms = books.group.terms;
  const bool acquired = books.when.event == terms.event && terms.acquired &&
                        terms.acquired->kind != Acquired::Kind::kModification;
  const bool onerous = margin < 0 && !books.group.terms.cessions;
  const std::string kind =
      std::string("new:") + (acquired ? "acquired" : "issued") + (onerous ? "_onerous:" : ":");
  const Money parts = Money::Round(values.acquisition_costs) - Money::Round(values.premiums) +
                      Money::Round(values.risk_adjustment);
  state.Count(kind + "inflows", -values.premiums);
  state.Count(kind + "acquisition", values.acquisition_costs);
  state.Count(kind + "outflows", (-fulfilment.Imbalance() - parts).value());
  state.Count(kind + "risk_adjustment", values.risk_adjustment);
  state.Count(kind + "csm", split.csm.value());
  return Lines(fulfilment).Add(split.loss).Credit(chart::kCsm, split.csm).RemainderTo(loss_account);
}

void Explain(const Values& values, const Recorder& note) {
  note.Amount("Present value of premiums", values.premiums);
  note.Amount("Present value of outflows", values.outflows());
  note.Amount("Risk adjustment", values.risk_adjustment);
}

std::optional<Crediting> OpenAccount(const Books& books, Expectation& expectation,
                                     const Recorder& note) {
  const Group& group = books.group;
  GroupState& state = books.state;
  if (!group.terms.account) return std::nullopt;
  state.formula_rates =
      FormulaRates(group.terms, group.pool, state.valuation(), {}, Date::Min(), group.market);
  state.initial_formula_rates = state.formula_rates;
  Crediting crediting = group.CreditingWith(state.formula_rates, state.past_through);
  note.Amount("Expected payout", group.ExpectPayout(crediting, state.past_through, expectation));
  crediting.Explain(note);
  return crediting;
}

// Returns the method's warning.
std::string ChooseFirstPresentation(const Books& books, const Expectation& expectation,
                                    const Values& current, const Crediting* crediting) {
  const Group& group = books.group;
  const Policy& policy = group.terms.policy;
  const double now = group.market.Time(books.when.date);
  const Presentation locked{.curve = group.locked};
  Choice choice = policy.finance_method->choose({
      .policy = policy,
      .at_recognition = true,
      .now = now,
      .previous_time = now,
      .past_through = books.state.past_through,
      .expectation = expectation,
      .outflows_value =
          current.outflows() + (policy.discount_risk_adjustment ? current.risk_adjustment : 0),
      .previous = locked,
      .locked = group.locked,
      .current = group.locked,
      .crediting = crediting,
  });
  books.state.presentation = std::move(choice.presentation);
  return std::move(choice.warning);
}

// Only `day_one_oci` starts with any.
Lines OpeningOci(GroupState& state, const Values& current) {
  state.cash_flows_oci = Money::Round(current.net_outflows()) - state.cash_flows.booked;
  state.risk_adjustment_oci = Money::Round(current.risk_adjustment) - state.risk_adjustment.booked;
  return Lines()
      .Credit(chart::kCashFlows, state.cash_flows_oci)
      .Credit(chart::kRiskAdjustment, state.risk_adjustment_oci)
      .RemainderTo(chart::kOciInsurance);
}

}  // namespace

void Recognise(const Books& books, Money prepaid) {
  const Group& group = books.group;
  const Dated<Recognition>& terms = group.terms;
  GroupState& state = books.state;
  state = {.measured_on = terms.date, .past_through = terms.date.PlusDays(-1)};
  const StepInfo& step = terms.IsCombination() ? steps::kCombination : steps::kRecognition;
  const std::string_view loss_account =
      terms.IsCombination() ? chart::kGoodwill : chart::kOnerousLosses;
  const Recorder note = books.recorder.For(step);
  const Money consideration = terms.acquired ? terms.acquired->consideration : Money();
  TakeOver(books, consideration, prepaid);

  Expectation expectation(terms, {}, group.market);
  const std::optional<Crediting> account = OpenAccount(books, expectation, note);
  const Crediting* crediting = account ? &*account : nullptr;
  std::string warning;
  if (group.Is(Model::kPremiumAllocation)) {
    AdmitAllocated(books, step, expectation, consideration - prepaid, loss_account);
  } else {
    const double now = group.market.Time(terms.date);
    const Discounting on_current(group.locked);
    const Values current = expectation.PresentValues(state.past_through, now, on_current);
    warning = ChooseFirstPresentation(books, expectation, current, crediting);
    const Discounting presentation = group.On(state.presentation, state.valuation());
    const Values values =
        (terms.policy.day_one_oci ? expectation.PresentValues(state.past_through, now, presentation)
                                  : current) +
        Values{.premiums = consideration.value(), .acquisition_costs = prepaid.value()};
    note.Uses(group.market.Latest(terms.curve, terms.date)->event);
    Explain(values, note);
    expectation.Explain("Expected flows at recognition", state.past_through, now,
                        {{"current", on_current}, {"presentation", presentation}}, note);
    Lines lines = Admit(books, values, terms.time_value, loss_account);
    if (terms.policy.day_one_oci) lines.Add(OpeningOci(state, current));
    books.Post(step, lines);
  }
  warning += RecoverLosses(books, Date::Min());
  state.csm_added.clear();
  Report(books, expectation, crediting, std::move(warning));
}

void Join(const Books& books, const Dated<Reestimate>& tranche) {
  const Group& group = books.group;
  const Expectation own = Expectation::OfTranche(group.terms, tranche, group.market);
  if (group.Is(Model::kPremiumAllocation)) {
    return AdmitAllocated(books, steps::kJoining, own, {}, chart::kOnerousLosses);
  }
  const Curve curve = group.market.CurveOn(group.terms.curve, tranche.date);
  const double now = group.market.Time(tranche.date);
  const Values values = own.PresentValues(Date::Min(), now, Discounting(curve));
  const Recorder note = books.recorder.For(steps::kJoining);
  Explain(values, note);
  own.Explain("Expected flows of the tranche", Date::Min(), now, {{"current", Discounting(curve)}},
              note);
  books.Post(steps::kJoining, Admit(books, values, 0, chart::kOnerousLosses));
}

}  // namespace accrete
