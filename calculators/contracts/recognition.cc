// Initial measurement, of a group and of each tranche that joins it (IFRS 17.28, 32, 38 and 47).
#include <utility>

#include "calculators/contracts/estimates/formula.h"
#include "calculators/contracts/lic/claims.h"
#include "calculators/contracts/lrc/allocation.h"
#include "calculators/contracts/measure.h"
#include "calculators/contracts/methods/method.h"
#include "calculators/contracts/reinsurance/loss_recovery.h"
#include "calculators/contracts/transition/transition.h"
#include "ledger/chart/figures.h"

namespace accrete {
namespace {

// Posts what was received and paid for the contracts before they were measured.
void TakeOver(const GroupJournal& journal, Money consideration, Money prepaid) {
  const std::optional<Acquired>& acquired = journal.group.terms.acquired;
  std::string_view account = chart::kCash;
  if (journal.group.terms.IsCombination()) account = chart::kCombinationClearing;
  if (acquired && acquired->kind == Acquired::Kind::kModification)
    account = chart::kModificationClearing;
  journal.Post(steps::kConsideration, account, chart::kCashFlows, consideration);
  journal.Post(steps::kPrepaymentUsed, chart::kCashFlows, chart::kPrepaidAcquisition, prepaid);
  journal.state.cash_flows.AddPosted(consideration - prepaid);
  journal.state.acquisition_paid += prepaid;
  journal.state.to_allocate += consideration;
  journal.state.financed_premiums = {consideration.value(), consideration.value()};
  journal.state.financed_costs = {prepaid.value(), prepaid.value()};
}

// The step that admits contracts, and the account for what their CSM does not take.
std::pair<const StepInfo&, std::string_view> Admission(const Recognition& terms, bool joining) {
  if (terms.IsCombination() && !joining) return {steps::kCombination, chart::kGoodwill};
  if (terms.retroactive) return {steps::kRetroactiveCover, chart::kRetroactiveCost};
  return {joining ? steps::kJoining : steps::kRecognition, chart::kOnerousLosses};
}

// The fulfilment cash flows, with the CSM or the loss that they leave. The consideration counts
// among the premiums of `values`, and costs already paid among its acquisition costs.
Lines Admit(const GroupJournal& journal, const FlowTotals& values, double time_value,
            std::string_view loss_account, Money mirrored = {}) {
  GroupState& state = journal.state;
  const double margin = -values.total() - time_value + mirrored.value();
  const Lines fulfilment = journal.Raise(values.net_outflows(), values.risk_adjustment)
                               .Credit(chart::kTimeValue, state.time_value.MoveBy(time_value))
                               .Debit(chart::kCashFlows, mirrored);
  const double csm_before = state.csm.value;
  GroupJournal::Split split = journal.AddToMargin(margin, fulfilment.Imbalance());
  const double now = journal.group.market.Time(journal.when.date);
  state.csm_added.push_back({journal.when.date, now, state.csm.value - csm_before});
  state.margin_added.push_back({journal.when.date, now, margin});

  const Dated<Recognition>& terms = journal.group.terms;
  const bool acquired = journal.when.event == terms.event && terms.acquired &&
                        terms.acquired->kind != Acquired::Kind::kModification;
  const bool onerous = margin < 0 && !journal.group.terms.cessions;
  using enum figures::NewBusiness::Part;
  const auto count = [&](figures::NewBusiness::Part part, double amount) {
    state.Count(figures::NewBusiness{part, acquired, onerous}.Name(), amount);
  };
  const Money parts = Money::Round(values.acquisition_costs) - Money::Round(values.premiums) +
                      Money::Round(values.risk_adjustment);
  count(kInflows, -values.premiums);
  count(kAcquisition, values.acquisition_costs);
  count(kOutflows, (-fulfilment.Imbalance() - parts).value());
  count(kRiskAdjustment, values.risk_adjustment);
  count(kCsm, split.csm.value());
  return Lines(fulfilment).Add(split.loss).Credit(chart::kCsm, split.csm).RemainderTo(loss_account);
}

void ExplainValues(const FlowTotals& values, const Recorder& note) {
  note.Amount("Present value of premiums", values.premiums);
  note.Amount("Present value of outflows", values.outflows());
  note.Amount("Risk adjustment", values.risk_adjustment);
}

Estimates FirstEstimates(const GroupJournal& journal, const Recorder& note) {
  const Group& group = journal.group;
  GroupState& state = journal.state;
  Estimates estimates{.expectation = group.Expecting({})};
  if (!group.terms.account) return estimates;
  estimates.account_from = state.account = AccountPosition::AtStart(group.terms);
  estimates.actual_through = state.past_through;
  state.initial_formula = state.formula =
      ProjectFormula(group, state.valuation(), nullptr, state.past_through);
  estimates.crediting = group.CreditingWith(state.formula, state.past_through);
  estimates.ExpectAccount(group);
  note.Amount("Expected payout", estimates.payout);
  ExplainAccount(group, estimates, journal.when.date, note);
  return estimates;
}

// Returns the method's warning.
std::string ChooseFirstPresentation(const GroupJournal& journal, const Estimates& estimates,
                                    const Curves& curves, const FlowTotals& current) {
  const Group& group = journal.group;
  const AccountingPolicy& policy = group.terms.policy;
  const double now = group.market.Time(journal.when.date);
  const Date past_through = journal.state.past_through;
  const Presentation previous{.curves = curves};
  MethodResult result = policy.finance_method->choose({
      .policy = policy,
      .at_recognition = true,
      .now = now,
      .previously_past_through = past_through,
      .past_through = past_through,
      .expectation = estimates.expectation,
      .carrying_amount =
          current.net_outflows() + (policy.discount_risk_adjustment ? current.risk_adjustment : 0),
      .previous = previous,
      .locked = group.original,
      .current = curves,
      .crediting = estimates.rates(),
  });
  journal.state.presentation = std::move(result.presentation);
  return std::move(result.warning);
}

// Contracts that join a pool with gains in it are measured without them from the start. Otherwise
// those would come off the CSM, and back as a profit at the next close. Returns them.
Money MirrorFromTheStart(const GroupJournal& journal, const Estimates& estimates,
                         const HeldItems& held) {
  const FinanceMethod& method = *journal.group.terms.policy.finance_method;
  const Date date = journal.when.date;
  if (!method.mirrors || !journal.group.pool().HasHadLotsBy(date.PlusDays(-1))) return {};
  const Matched matched = method.match({journal.group, estimates, held, date, date, true, 0,
                                        journal.recorder.For(steps::kMatching)});
  Lines lines = journal.MoveMatchedTo(journal.state.matched_oci.value + matched.oci,
                                      journal.state.mirrored.value + matched.liability);
  const Money gains = lines.Imbalance();
  journal.Post(steps::kMatching, lines.RemainderTo(chart::kCashFlows));
  return gains;
}

// Only `day_one_oci` and a transition start with any.
Lines OpeningOci(GroupState& state, const FlowTotals& current) {
  state.cash_flows_oci = Money::Round(current.net_outflows()) - state.cash_flows.booked;
  state.risk_adjustment_oci = Money::Round(current.risk_adjustment) - state.risk_adjustment.booked;
  state.oci_rounding = state.OciRounding(current.total());
  return Lines()
      .Credit(chart::kCashFlows, state.cash_flows_oci)
      .Credit(chart::kRiskAdjustment, state.risk_adjustment_oci)
      .RemainderTo(chart::kOciInsurance);
}

}  // namespace

std::string StartPresentation(const GroupJournal& journal, const Estimates& estimates) {
  GroupState& state = journal.state;
  const double now = journal.group.market.Time(journal.when.date);
  const Curves curves = journal.group.CurvesOn(journal.when.date);
  return ChooseFirstPresentation(
      journal, estimates, curves,
      estimates.expectation.PresentValues(state.past_through, now, Discounting(curves)));
}

void Recognise(const GroupJournal& journal, Money prepaid) {
  const Group& group = journal.group;
  const Dated<Recognition>& terms = group.terms;
  GroupState& state = journal.state;
  state = {.measured_on = terms.date, .past_through = FirstDay(terms).PlusDays(-1)};
  const auto [step, loss_account] = Admission(terms, false);
  const Recorder note = journal.recorder.For(terms.transition ? steps::kTransition : step);
  const Money consideration = terms.acquired ? terms.acquired->consideration : Money();
  TakeOver(journal, consideration, prepaid);

  const Estimates estimates = FirstEstimates(journal, note);
  const ExpectedCashFlows& expectation = estimates.expectation;
  Warnings warnings;
  if (group.Is(Model::kPremiumAllocation)) {
    AdmitAllocated(journal, step, expectation, consideration - prepaid, loss_account);
  } else {
    const double now = group.market.Time(terms.date);
    const Curves curves = group.CurvesOn(terms.date);
    const Discounting on_current(curves);
    const FlowTotals current = expectation.PresentValues(state.past_through, now, on_current);
    warnings.Add(ChooseFirstPresentation(journal, estimates, curves, current));
    const Discounting presentation = group.On(state.presentation, state.valuation());
    const bool opens_with_oci = terms.policy.day_one_oci || terms.transition;
    const FlowTotals values =
        (opens_with_oci ? expectation.PresentValues(state.past_through, now, presentation)
                        : current) +
        FlowTotals{.premiums = consideration.value(), .acquisition_costs = prepaid.value()};
    note.Uses(group.market.Latest(terms.curve, terms.date)->event);
    ExplainValues(terms.transition ? current : values, note);
    expectation.Explain("Expected flows at recognition", state.past_through, now,
                        {{"current", on_current}, {"presentation", presentation}}, note);
    const HeldItems held = HeldItems::AtRecognition(group);
    state.asset_share = held.asset_share();
    Lines lines = terms.transition ? AdmitAtTransition(journal, estimates, current, values)
                                   : Admit(journal, values, terms.time_value, loss_account,
                                           MirrorFromTheStart(journal, estimates, held));
    if (terms.transition) lines.Add(OpeningOci(state, current));
    journal.Post(step, lines);
    if (opens_with_oci && !terms.transition) journal.Post(steps::kOci, OpeningOci(state, current));
  }
  if (terms.transition)
    warnings.Add(
        CloseClaims(journal, {.measured_on = terms.date, .past_through = terms.date.PlusDays(-1)}));
  if (terms.cessions) RecoverFirstLosses(journal);
  state.csm_added.clear();
  state.margin_added.clear();
  Report(journal, estimates, std::move(warnings));
}

void AddTranche(const GroupJournal& journal, const Tranche& tranche) {
  const Group& group = journal.group;
  const Estimates estimates =
      Estimates::OfTranche(group, journal.state,
                           {journal.when.date, journal.when.event, tranche.estimates,
                            tranche.coverage_start, tranche.coverage_end});
  const ExpectedCashFlows& own = estimates.expectation;
  const auto [step, loss_account] = Admission(group.terms, true);
  if (group.Is(Model::kPremiumAllocation))
    return AdmitAllocated(journal, step, own, {}, loss_account);
  const Curves curve = group.CurvesOn(journal.when.date);
  const double now = group.market.Time(journal.when.date);
  const FlowTotals values = own.PresentValues(Date::Min(), now, Discounting(curve));
  const Recorder note = journal.recorder.For(step);
  ExplainValues(values, note);
  if (const RatePath* rates = estimates.rates()) rates->Explain(note);
  own.Explain("Expected flows of the tranche", Date::Min(), now, {{"current", Discounting(curve)}},
              note);
  // A tranche's part of the pool is known only if that goes by the account.
  const HeldItems held(group, journal.state.asset_share, journal.when.date, journal.when.date);
  const Money mirrored = held.share() ? Money() : MirrorFromTheStart(journal, estimates, held);
  journal.Post(step, Admit(journal, values, 0, loss_account, mirrored));
}

void PostConsideration(const GroupJournal& journal, const Derecognition& removal) {
  const bool modified = removal.reason == Derecognition::Reason::kModified;
  journal.Post(steps::kConsideration, chart::kCashFlows,
               modified ? chart::kModificationClearing : chart::kCash, removal.consideration);
  journal.state.cash_flows.AddPosted(-removal.consideration);
  journal.state.to_allocate -= removal.consideration;
}

}  // namespace accrete
