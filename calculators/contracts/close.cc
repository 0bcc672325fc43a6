// The close of a group under the general model. The steps are those of docs/accounting.md.
#include <algorithm>
#include <utility>

#include "calculators/chart.h"
#include "calculators/contracts/loss_component.h"
#include "calculators/contracts/measure.h"
#include "calculators/contracts/revision.h"
#include "calculators/methods/method.h"

namespace accrete {
namespace {

class GroupClose {
 public:
  GroupClose(const Group& group, Close close, const DayCash& actual, GroupState& state,
             Working* working, Outcome& outcome)
      : group_(group),
        policy_(group.terms.policy),
        close_(close),
        actual_(actual),
        opening_(state),
        state_(state),
        outcome_(outcome),
        recorder_(working, close.date),
        then_(group.market.Time(state.measured_on)),
        now_(group.market.Time(close.date)),
        current_(group.market.CurveOn(group.terms.curve, close.date)),
        expected_(Estimates::After(group, state)),
        due_(expected_.expectation.Due(state.past_through, close.date)),
        revision_(
            Revise(group, state, expected_, close.date, recorder_.For(steps::kCsmAdjustment))) {}

  void Run() {
    state_.measured_on = state_.past_through = close_.date;
    state_.formula_rates = revision_.formula_rates;
    TakeInCash();
    Accrete();
    ReleaseToRevenue();
    RunOffLossComponent();
    ApplyRevisions();
    OffsetRealisedGains();
    ChoosePresentation();
    MeasureOci();
    AccreteCsm();
    AdjustCsm();
    ReleaseCsm();
    RecoverAcquisitionCosts();
    if (!revised().HasOutflows(close_.date)) MoveLoss(steps::kLossClearing, -loss());
    Report();
  }

 private:
  // The cash events have posted their own entries.
  void TakeInCash() {
    state_.cash_flows.Take(actual_.premiums - actual_.acquisition_costs -
                           actual_.investment_components);
    state_.acquisition_paid += actual_.acquisition_costs;
  }

  // Step 1.
  void Accrete() {
    const Values remaining =
        expected_.expectation.PresentValues(close_.date, now_, OpeningPresentation());
    const double credited =
        policy_.finance_method->follows_credited_growth ? revision_.credited_growth_change - 1 : 0;
    const double on_cash_flows = remaining.net_outflows() + due_.net_outflows() -
                                 opening_.cash_flows.value + credited * remaining.outflows();
    const double on_risk = remaining.risk_adjustment * (1 + credited) + due_.risk_adjustment -
                           opening_.risk_adjustment.value;

    const Recorder note = recorder_.For(steps::kAccretion);
    note.Amount("Opening value on the presentation curve", opening_.cash_flows.value);
    note.Amount("Net outflows that fell due", due_.net_outflows());
    note.Amount("Remaining net outflows on that curve", remaining.net_outflows());
    if (credited != 0) note.Number("Change in the growth credited so far", credited);
    if (policy_.discount_risk_adjustment) note.Amount("Interest on the risk adjustment", on_risk);
    Post(steps::kAccretion, Raise(on_cash_flows, policy_.discount_risk_adjustment ? on_risk : 0)
                                .RemainderTo(chart::kAccretion));
  }

  // Step 2.
  void ReleaseToRevenue() {
    const Recorder note = recorder_.For(steps::kServiceRelease);
    note.Amount("Claims and expenses due", due_.claims_and_expenses);
    note.Amount("Risk adjustment due", due_.risk_adjustment);
    Lines lines;
    lines.Credit(chart::kCashFlows, state_.cash_flows.MoveBy(-due_.claims_and_expenses))
        .RemainderTo(chart::kRevenueExpected)
        .Credit(chart::kRiskAdjustment, state_.risk_adjustment.MoveBy(-due_.risk_adjustment))
        .RemainderTo(chart::kRevenueRisk);
    Post(steps::kServiceRelease, lines);
  }

  void RunOffLossComponent() {
    if (loss() == 0) return;
    const Discounting locked(group_.locked);
    const Expectation& flows = expected_.expectation;
    const LossRunoff runoff =
        RunOffLoss(loss(), flows.PresentValues(opening_.past_through, then_, locked), due_,
                   flows.PresentValues(close_.date, now_, locked), recorder_);
    MoveLoss(steps::kLossInterest, runoff.interest);
    const Money released = -state_.loss_component.MoveBy(-runoff.released);
    Post(steps::kLossRelease, Carve(-released)
                                  .Debit(chart::kRevenueLossComponent, released)
                                  .Credit(chart::kLossComponentUsed, released));
    MoveLoss(steps::kLossClearing, -runoff.cleared);
  }

  // Step 3. What it moves for future service is posted in step 6, against the CSM or as a loss.
  void ApplyRevisions() {
    const double paid = actual_.investment_components.value() + FallDue();
    const double premiums = actual_.premiums.value() - due_.premiums;
    const double acquisition = actual_.acquisition_costs.value() - due_.acquisition_costs;
    const double deposits = paid - due_.investment_components - revision_.financial_payout_change;
    const double cash_flows = revision_.cash_flows_change + acquisition + deposits - premiums;
    future_service_ = cash_flows + revision_.risk_adjustment_change;
    cash_flows_moved_ = state_.cash_flows.MoveBy(cash_flows);
    risk_moved_ = state_.risk_adjustment.MoveBy(revision_.risk_adjustment_change);

    const Recorder note = recorder_.For(steps::kCsmAdjustment);
    note.Amount("All non-financial changes, on the locked curve", revision_.cash_flows_change);
    note.Amount("Change in the risk adjustment", revision_.risk_adjustment_change);
    note.Amount("Actual less expected premiums", premiums);
    note.Amount("Actual less expected acquisition costs", acquisition);
    note.Amount("Actual less expected investment components", deposits);
    note.Amount("Unfavourable change in all", future_service_);
  }

  // At the end of cover, moves what is unpaid of the account to incurred claims, and returns it.
  double FallDue() {
    if (!revision_.final_payout) return 0;
    recorder_.For(steps::kCatchUp)
        .Amount("Financial revisions of the final payout", revision_.financial_payout_change);
    Post(steps::kCatchUp, Raise(revision_.financial_payout_change, 0).RemainderTo(chart::kCatchUp));
    Money paid;
    for (const DayCash& day :
         DatedIn(group_.cash, group_.terms.coverage_end.PlusDays(-1), close_.date)) {
      paid += day.investment_components;
    }
    state_.unpaid = std::max(Money(), Money::Round(*revision_.final_payout) - paid);
    state_.unpaid_since = close_.event;
    state_.cash_flows.Take(-state_.unpaid);
    recorder_.For(steps::kPayoutDue).Amount("Final account balance", *revision_.final_payout);
    recorder_.For(steps::kPayoutDue).Amount("Paid since the end of cover", paid.value());
    Post(steps::kPayoutDue,
         Lines().Debit(chart::kCashFlows, state_.unpaid).RemainderTo(chart::kIncurredClaims));
    return state_.unpaid.value();
  }

  // Paper 2A of September 2014, paragraph 63.
  void OffsetRealisedGains() {
    if (!policy_.offset_realised_gains) return;
    const double gains = group_.pool->RealisedGains(opening_.past_through, close_.date);
    const double without_gains = group_.pool->BookValueOn(close_.date).total - gains;
    if (gains == 0 || without_gains <= 0) return;
    const double share = gains / without_gains;
    recorder_.For(steps::kCatchUp).Number("Realised gains over the book value without them", share);
    const double risk = policy_.discount_risk_adjustment ? state_.risk_adjustment.value : 0;
    Post(steps::kCatchUp,
         Raise(share * state_.cash_flows.value, share * risk).RemainderTo(chart::kCatchUp));
  }

  // Step 4.
  void ChoosePresentation() {
    const double risk = policy_.discount_risk_adjustment ? state_.risk_adjustment.value : 0;
    const double premiums =
        group_.locked.Value(now_, Between(revised().Of(FlowKind::kPremium), close_.date));
    Choice choice = policy_.finance_method->choose({
        .policy = policy_,
        .now = now_,
        .previous_time = then_,
        .past_through = close_.date,
        .expectation = revised(),
        .outflows_value = state_.cash_flows.value + risk + premiums,
        .previous = opening_.presentation,
        .locked = group_.locked,
        .current = current_,
        .crediting = Pointer(revision_.estimates.crediting),
        .previous_crediting = Pointer(expected_.crediting),
        .financial_reestimate = revision_.financial_reestimate,
    });
    state_.presentation = std::move(choice.presentation);
    warning_ = std::move(choice.warning);

    const Values values = revised().PresentValues(close_.date, now_, NewPresentation());
    const Recorder note = recorder_.For(steps::kCatchUp);
    note.Amount("Cash flows after the revisions", state_.cash_flows.value);
    note.Amount("Cash flows on the new presentation curve", values.net_outflows());
    Lines lines;
    lines.Credit(chart::kCashFlows, state_.cash_flows.MoveTo(values.net_outflows()))
        .Credit(chart::kRiskAdjustment, state_.risk_adjustment.MoveTo(values.risk_adjustment));
    // A solved yield leaves no catch-up: only rounding, and a shift between the two accounts.
    if (choice.solved) {
      Post(steps::kAccretion, lines.RemainderTo(chart::kAccretion));
    } else {
      Post(steps::kCatchUp, lines.RemainderTo(chart::kCatchUp));
    }
  }

  void MeasureOci() {
    const Values current = revised().PresentValues(close_.date, now_, Discounting(current_));
    state_.cash_flows_oci = Money::Round(current.net_outflows()) - state_.cash_flows.booked;
    state_.risk_adjustment_oci =
        Money::Round(current.risk_adjustment) - state_.risk_adjustment.booked;
    const Money oci = state_.cash_flows_oci + state_.risk_adjustment_oci;
    const Recorder note = recorder_.For(steps::kOci);
    note.Amount("On the current curve", current.net_outflows() + current.risk_adjustment);
    note.Amount("On the presentation curve",
                state_.cash_flows.value + state_.risk_adjustment.value);
    note.Amount("Their difference at the opening",
                (opening_.cash_flows_oci + opening_.risk_adjustment_oci).value());
    Post(steps::kOci,
         Lines()
             .Credit(chart::kCashFlows, state_.cash_flows_oci - opening_.cash_flows_oci)
             .Credit(chart::kRiskAdjustment,
                     state_.risk_adjustment_oci - opening_.risk_adjustment_oci)
             .RemainderTo(chart::kOciInsurance));
    if (policy_.blend_with_current) Blend(oci);
  }

  // Paper 2A of September 2014, paragraph 62, blending values in place of rates.
  void Blend(Money oci) {
    const Pool::BookValue book = group_.pool->BookValueOn(close_.date);
    const double weight = book.total > 0 ? book.fvpl / book.total : 0;
    recorder_.For(steps::kCatchUp).Number("FVPL share of the pool", weight);
    Post(steps::kCatchUp, Lines()
                              .Debit(chart::kCatchUp, state_.blended.MoveTo(weight * oci.value()))
                              .RemainderTo(chart::kOciInsurance));
  }

  // Step 5.
  void AccreteCsm() {
    if (policy_.no_csm_accretion) return;
    const Dated<Recognition>& terms = group_.terms;
    const Curve curve = terms.csm_curve.empty()
                            ? group_.locked
                            : group_.market.CurveOn(terms.csm_curve, terms.date);
    const double growth = curve.Factor(now_, then_);
    recorder_.For(steps::kCsmAccretion).Amount("Opening CSM", state_.csm.value);
    recorder_.For(steps::kCsmAccretion).Number("Growth on the locked curve", growth);
    Post(steps::kCsmAccretion,
         Lines()
             .Credit(chart::kCsm, state_.csm.MoveTo(state_.csm.value * growth))
             .RemainderTo(chart::kCsmAccretion));
  }

  // Step 6.
  void AdjustCsm() {
    const double margin = state_.csm.value - loss() - future_service_;
    recorder_.For(steps::kCsmAdjustment)
        .Amount("CSM less loss component, before", state_.csm.value - loss());
    const Money moved = cash_flows_moved_ + risk_moved_;
    // While the group is not onerous the CSM takes it all, and its release settles the rounding.
    const bool onerous = loss() > 0 || margin < 0;
    const Money absorbed = onerous ? -state_.csm.MoveTo(std::max(0.0, margin)) : moved;
    if (!onerous) state_.csm = {margin, state_.csm.booked - moved};
    const Money risk_absorbed =
        moved.zero() ? (onerous ? Money() : risk_moved_)
                     : Money::Round(risk_moved_.value() * (absorbed.value() / moved.value()));
    Post(steps::kCsmAdjustment, Lines()
                                    .Debit(chart::kCsm, absorbed)
                                    .Credit(chart::kRiskAdjustment, risk_absorbed)
                                    .RemainderTo(chart::kCashFlows));
    if (!onerous) return;
    Post(steps::kOnerousLoss,
         Carve(state_.loss_component.MoveTo(std::max(0.0, -margin)))
             .Credit(chart::kCashFlows, cash_flows_moved_ - (absorbed - risk_absorbed))
             .Credit(chart::kRiskAdjustment, risk_moved_ - risk_absorbed)
             .RemainderTo(chart::kOnerousLosses));
  }

  // Step 7.
  void ReleaseCsm() {
    const double served = Sum(Between(expected_.expectation.Of(FlowKind::kCoverageUnits),
                                      opening_.past_through, close_.date));
    const double to_come = Sum(Between(revised().Of(FlowKind::kCoverageUnits), close_.date));
    const double share = served + to_come > 0 ? served / (served + to_come) : ShareOfTime();
    const Recorder note = recorder_.For(steps::kCsmRelease);
    note.Amount("CSM before its release", state_.csm.value);
    if (served + to_come > 0) {
      note.Number("Coverage units of the period", served);
      note.Number("Coverage units to come", to_come);
    } else {
      note.Number("Years in the period", now_ - then_);
      note.Number("Years of cover at its start", group_.end_time() - then_);
    }
    note.Number("Share released", share);
    Post(steps::kCsmRelease,
         Lines()
             .Credit(chart::kCsm, state_.csm.MoveTo(state_.csm.value * (1 - share)))
             .RemainderTo(chart::kRevenueCsm));
  }

  // Step 8.
  void RecoverAcquisitionCosts() {
    const double unrecovered = state_.acquisition_paid.value() +
                               revised().Due(close_.date, Date::Max()).acquisition_costs -
                               state_.acquisition_recovered.value;
    const Recorder note = recorder_.For(steps::kAcquisitionRecovery);
    note.Amount("Paid and still expected, not yet recovered", unrecovered);
    note.Number("Share of the remaining cover", ShareOfTime());
    const Money recovered = state_.acquisition_recovered.MoveBy(unrecovered * ShareOfTime());
    Post(steps::kAcquisitionRecovery, Lines()
                                          .Debit(chart::kAcquisitionExpense, recovered)
                                          .Credit(chart::kRevenueAcquisition, recovered));
  }

  void Report() {
    const Crediting* crediting = Pointer(revision_.estimates.crediting);
    const Measurement& measurement = outcome_.measurements.emplace_back(
        Measure(group_, state_, revised(), crediting, std::move(warning_)));
    if (!recorder_.wanted()) return;
    const Dated<Recognition>& terms = group_.terms;
    recorder_.Uses(group_.market.Latest(terms.curve, terms.date)->event);
    recorder_.Uses(group_.market.Latest(terms.curve, close_.date)->event);
    recorder_.Text("Last measured on", opening_.measured_on.ToString());
    recorder_.Text("Finance method", measurement.finance_method);
    recorder_.Text("Curve", terms.curve.text());
    if (measurement.pnl_yield) recorder_.Number("New presentation yield", *measurement.pnl_yield);
    if (crediting != nullptr) crediting->Explain(recorder_);
    const Discounting locked(group_.locked);
    expected_.expectation.Explain(
        "Flows expected at the opening", opening_.past_through, now_,
        {{"opening presentation", OpeningPresentation()}, {"locked", locked}}, recorder_);
    revised().Explain("Flows expected now", close_.date, now_,
                      {{"new presentation", NewPresentation()},
                       {"locked", locked},
                       {"current", Discounting(current_)}},
                      recorder_);
  }

  // The period over itself and the rest of the cover.
  [[nodiscard]] double ShareOfTime() const {
    return now_ >= group_.end_time() ? 1 : (now_ - then_) / (group_.end_time() - then_);
  }

  Lines Raise(double cash_flows, double risk_adjustment) {
    return Lines()
        .Credit(chart::kCashFlows, state_.cash_flows.MoveBy(cash_flows))
        .Credit(chart::kRiskAdjustment, state_.risk_adjustment.MoveBy(risk_adjustment));
  }

  // The loss component is a part of the cash flows, kept in an account of its own.
  static Lines Carve(Money amount) {
    return Lines().Debit(chart::kCashFlows, amount).Credit(chart::kLossComponent, amount);
  }
  void MoveLoss(const StepInfo& step, double change) {
    Post(step, Carve(state_.loss_component.MoveTo(std::max(0.0, loss() + change))));
  }

  void Post(const StepInfo& step, const Lines& lines) {
    outcome_.Post(step.On(close_.date, close_.event, group_.terms.dimensions()), lines);
  }

  static const Crediting* Pointer(const std::optional<Crediting>& crediting) {
    return crediting ? &*crediting : nullptr;
  }
  [[nodiscard]] double loss() const { return state_.loss_component.value; }
  [[nodiscard]] const Expectation& revised() const { return revision_.estimates.expectation; }
  [[nodiscard]] Discounting OpeningPresentation() const {
    return group_.On(opening_.presentation, opening_.valuation());
  }
  [[nodiscard]] Discounting NewPresentation() const {
    return group_.On(state_.presentation, state_.valuation());
  }

  const Group& group_;
  const Policy& policy_;
  const Close close_;
  const DayCash actual_;
  const GroupState opening_;
  GroupState& state_;
  Outcome& outcome_;
  const Recorder recorder_;
  const double then_;
  const double now_;
  const Curve current_;
  const Estimates expected_;
  const Values due_;
  const Revision revision_;

  // From step 3 for step 6: the unfavourable change, and what it moved in the two accounts.
  double future_service_ = 0;
  Money cash_flows_moved_;
  Money risk_moved_;
  std::string warning_;
};

}  // namespace

void CloseGroup(const Group& group, Close close, const DayCash& actual, GroupState& state,
                Working* working, Outcome& outcome) {
  GroupClose(group, close, actual, state, working, outcome).Run();
}

}  // namespace accrete
