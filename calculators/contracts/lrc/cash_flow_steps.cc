// The steps of a close that measure the fulfilment cash flows.
#include <algorithm>
#include <utility>

#include "calculators/contracts/group_close.h"
#include "calculators/contracts/lrc/loss_component.h"
#include "calculators/contracts/methods/method.h"
#include "ledger/chart/figures.h"

namespace accrete {
namespace {

// The period's tranches, each on the curve of the day on which it joined.
struct TrancheValues {
  FlowTotals when_joined;
  FlowTotals remaining;
  // When they joined, on the locked curve.
  FlowTotals locked;
};

TrancheValues ValueTranches(const GroupClose& close) {
  const Market& market = close.group.market;
  TrancheValues sum;
  for (const DatedTranche& tranche :
       close.group.TranchesIn(close.opening.past_through, close.when.date)) {
    const ExpectedCashFlows own =
        Estimates::OfTranche(close.group, close.opening, tranche).expectation;
    const Curves curve = close.group.CurvesOn(tranche.date);
    const double joined = market.Time(tranche.date);
    sum = {sum.when_joined + own.PresentValues(Date::Min(), joined, Discounting(curve)),
           sum.remaining + own.PresentValues(close.when.date, close.now, Discounting(curve)),
           sum.locked + own.PresentValues(Date::Min(), joined, Discounting(close.group.locked))};
  }
  return sum;
}

// At the end of cover, moves what is unpaid of the account to incurred claims, and returns it.
double FallDue(GroupClose& close) {
  const Revision& revision = close.revision;
  if (!revision.final_payout) return 0;
  close.recorder.For(steps::kCatchUp)
      .Amount("Financial revisions of the final payout", revision.financial_payout_change);
  close.Post(
      steps::kCatchUp,
      close.RaiseByFinance(revision.financial_payout_change, 0).RemainderTo(chart::kCatchUp));
  Money paid;
  for (const DayCash& day :
       DatedIn(close.group.cash, close.group.terms.coverage_end.PlusDays(-1), close.when.date)) {
    paid += day.investment_components;
  }
  // Some of that may be investment components that were expected beside the account.
  const double beside =
      Sum(close.served.Withdrawals(close.group.terms.coverage_end, close.when.date));
  paid = std::max(std::min(paid, Money()), paid - Money::Round(beside));
  GroupState& state = close.state;
  // What has come back beyond the payments is owed too.
  state.payout = std::max(Money(), Money::Round(*revision.final_payout) - std::min(Money(), paid));
  state.paid_out = std::max(Money(), paid);
  state.unpaid_since = close.when.event;
  state.cash_flows.AddPosted(-state.unpaid());
  close.recorder.For(steps::kPayoutDue).Amount("Final account balance", *revision.final_payout);
  close.recorder.For(steps::kPayoutDue).Amount("Paid since the end of cover", paid.value());
  close.Post(steps::kPayoutDue, chart::kCashFlows, chart::kPayable, state.unpaid());
  return state.unpaid().value();
}

// What the group bears for others counts as paid when it is due. Returns that.
double PayShared(GroupClose& close) {
  const double due =
      close.served.Due(FlowKind::kShared, close.opening.past_through, close.when.date);
  close.recorder.For(steps::kSharing).Amount("Due in the period", due);
  const Money paid = close.state.shared.MoveBy(due);
  close.state.cash_flows.AddPosted(-paid);
  close.Post(steps::kSharing, chart::kCashFlows, chart::kShared, paid);
  return paid.value();
}

// Returns the part of the premium variance that is for future service.
double TakePremiumExperience(GroupClose& close, double variance) {
  const double revenue = variance * close.policy().premium_variance_to_revenue;
  close.recorder.For(steps::kPremiumExperience).Amount("Actual less expected premiums", variance);
  close.Post(steps::kPremiumExperience,
             close.Raise(-revenue, 0).RemainderTo(chart::kRevenueExperience));
  return variance - revenue;
}

// Contracts that go to another party take their share of a loss component with them. Returns the
// time value that leaves, which counts with their other cash flows.
double ReleaseLeavers(GroupClose& close) {
  const Revision& revision = close.revision;
  const Money time_value = -close.state.time_value.MoveBy(-revision.time_value_removed);
  close.state.cash_flows.AddPosted(time_value);
  Lines lines = close.MoveLossTo(close.loss() *
                                 (close.group.terms.cessions ? 1 : revision.share_not_transferred));
  close.Post(steps::kConsideration,
             lines.Debit(chart::kTimeValue, time_value).Credit(chart::kCashFlows, time_value));
  return time_value.value();
}

// Paper 2A of September 2014, paragraph 63.
void OffsetRealisedGains(GroupClose& close) {
  const Pool& pool = close.group.pool();
  const double gains = pool.RealisedGains(close.opening.measured_on, close.when.date);
  const double without_gains =
      pool.history().ValueOn(close.when.date, PoolBasis::kBookValue) - gains;
  if (gains == 0 || without_gains < kLeastValue) return;
  const double share = gains / without_gains;
  close.recorder.For(steps::kCatchUp)
      .Number("Realised gains over the book value without them", share);
  const double risk =
      close.policy().discount_risk_adjustment ? close.state.risk_adjustment.value : 0;
  close.Post(
      steps::kCatchUp,
      close.Raise(share * close.state.cash_flows.value, share * risk).RemainderTo(chart::kCatchUp));
}

// Paper 2A of September 2014, paragraph 62, blending values in place of rates.
void Blend(GroupClose& close, Money oci) {
  const double weight = close.group.pool().FvplShareOn(close.when.date);
  close.recorder.For(steps::kCatchUp).Number("FVPL share of the pool", weight);
  close.Post(steps::kCatchUp, chart::kCatchUp, chart::kOciInsurance,
             close.state.blended.MoveTo(weight * oci.value()));
}

}  // namespace

void AccreteInterest(GroupClose& close) {
  const ExpectedCashFlows earlier = Estimates::After(close.group, close.opening).expectation;
  const TrancheValues joined = ValueTranches(close);
  const FlowTotals remaining =
      earlier.PresentValues(close.when.date, close.now, close.OpeningPresentation()) +
      joined.remaining + close.forgone;
  const double credited = close.revision.credited;
  // A consideration that was paid in the period has already left the balance.
  double opening = close.opening.cash_flows.value;
  for (const auto& change :
       DatedIn(close.group.reestimates(), close.opening.past_through, close.when.date)) {
    if (const auto* removal = std::get_if<Derecognition>(&change))
      opening += removal->consideration.value();
  }
  const double on_cash_flows =
      remaining.net_outflows() + close.due.net_outflows() - opening + credited;
  const double on_risk = close.policy().discount_risk_adjustment
                             ? remaining.risk_adjustment + close.due.risk_adjustment -
                                   close.opening.risk_adjustment.value
                             : 0;

  const Recorder note = close.recorder.For(steps::kAccretion);
  note.Amount("Opening value on the presentation curve", opening);
  note.Amount("Net outflows that fell due", close.due.net_outflows());
  note.Amount("Remaining net outflows on that curve", remaining.net_outflows());
  if (credited != 0) note.Amount("Value of what revisions credited up to the close", credited);
  if (on_risk != 0) note.Amount("Interest on the risk adjustment", on_risk);
  close.Post(steps::kAccretion,
             close.RaiseByFinance(on_cash_flows, on_risk).RemainderTo(chart::kAccretion));

  // The same at the rates that were current at the opening, for the analysis of finance expense.
  const Curves opening_current = close.group.CurvesOn(close.opening.measured_on);
  const Discounting on(opening_current);
  const FlowTotals from =
      earlier.PresentValues(close.opening.past_through, close.then, on) + joined.when_joined;
  const FlowTotals to =
      earlier.PresentValues(close.when.date, close.now, on) + joined.remaining +
      close.expected.expectation.Incurred(close.opening.past_through, close.when.date, on);
  close.state.Count(figures::kAccretion, to.total() - from.total());
}

void ReleaseToRevenue(GroupClose& close) {
  const Recorder note = close.recorder.For(steps::kServiceRelease);
  note.Amount("Claims and expenses due", close.due.claims_and_expenses);
  if (close.served.PaysLater()) {
    note.Amount("The same at face value, with those that are paid later",
                close.served.Due(close.opening.past_through, close.when.date).claims_and_expenses);
  }
  note.Amount("Risk adjustment due", close.due.risk_adjustment);
  Lines lines = close.Raise(-close.due.claims_and_expenses, 0).RemainderTo(chart::kRevenueExpected);
  close.Post(
      steps::kServiceRelease,
      lines.Add(close.Raise(0, -close.due.risk_adjustment)).RemainderTo(chart::kRevenueRisk));
}

void RunOffLossComponent(GroupClose& close) {
  if (close.loss() == 0) return;
  const Discounting locked(close.group.locked);
  const FlowTotals& due = close.due_on_locked;
  const FlowTotals remaining =
      close.expected.expectation.PresentValues(close.when.date, close.now, locked) + close.forgone;
  // Under the variable fee approach the interest reaches the margin with the other financial
  // changes.
  const FlowTotals opening =
      close.group.Is(Model::kVariableFee)
          ? remaining + due
          : Estimates::After(close.group, close.opening)
                    .expectation.PresentValues(close.opening.past_through, close.then, locked) +
                ValueTranches(close).locked;
  const LossRunoff runoff = RunOffLoss(
      close.loss(), opening, due, remaining,
      {close.AcquisitionCostsToRecover(), close.ShareOfAcquisitionCosts()}, close.recorder);
  const auto loss_after = [&](double change) { return std::max(0.0, close.loss() + change); };
  close.Post(steps::kLossInterest, close.MoveLossTo(loss_after(runoff.interest)));
  close.ReleaseLossTo(loss_after(-runoff.released));
  close.Post(steps::kLossClearing, close.MoveLossTo(loss_after(-runoff.cleared)));
}

// As in its run-off, acquisition costs come before investment components. A loss on a transfer is
// for no service, and leaves revenue alone.
void EndLossComponent(GroupClose& close, const ServiceChanges& changes) {
  if (close.loss() == 0) return;
  const double beyond_costs = std::max(0.0, close.loss() - changes.extra_costs);
  const double cleared = close.revision.share_not_transferred < 1
                             ? beyond_costs
                             : std::clamp(changes.deposits_paid, 0.0, beyond_costs);
  for (const StepInfo* step : {&steps::kLossClearing, &steps::kLossRelease})
    close.recorder.For(*step).Amount("Loss component with no outflows left", close.loss());
  close.Post(steps::kLossClearing, close.MoveLossTo(close.loss() - cleared));
  close.ReleaseLossTo(0);
}

ServiceChanges ApplyRevisions(GroupClose& close) {
  const Revision& revision = close.revision;
  close.Post(steps::kNonPerformance,
             close.Raise(revision.non_performance_change, 0).RemainderTo(chart::kNonPerformance));
  close.Post(steps::kCatchUp,
             close.RaiseByFinance(revision.recycled_cash_flows, revision.recycled_risk_adjustment)
                 .RemainderTo(chart::kCatchUp));
  const double paid =
      close.actual.investment_components.value() + FallDue(close) + PayShared(close);
  const double variance = close.actual.premiums.value() - close.due.premiums;
  const double premiums = TakePremiumExperience(close, variance);
  const double acquisition = close.actual.acquisition_costs.value() - close.due.acquisition_costs;
  const double deposits = paid - close.due.investment_components - revision.financial_payout_change;
  const double left = close.forgone.net_outflows() + ReleaseLeavers(close);
  const double cash_flows = revision.cash_flows_change - left + acquisition + deposits - premiums;
  const double risk = revision.risk_adjustment_change - close.forgone.risk_adjustment;
  const ServiceChanges changes{cash_flows + risk,
                               close.state.cash_flows.MoveBy(cash_flows),
                               close.state.risk_adjustment.MoveBy(risk),
                               premiums,
                               std::max(0.0, acquisition),
                               paid,
                               acquisition + deposits - variance,
                               left};
  close.state.Count(figures::kLockedDifference, revision.current_less_locked);

  const Recorder note = close.recorder.For(steps::kCsmAdjustment);
  note.Amount("All non-financial changes, on the locked curve", revision.cash_flows_change);
  if (left != 0) note.Amount("Time value and flows of this period that left with contracts", -left);
  note.Amount("Change in the risk adjustment", risk);
  note.Amount("Actual less expected premiums", premiums);
  note.Amount("Actual less expected acquisition costs", acquisition);
  note.Amount("Actual less expected investment components", deposits);
  note.Amount("Unfavourable change in all", changes.total);
  close.recorder.For(steps::kOnerousLoss).Amount("Unfavourable change in all", changes.total);
  return changes;
}

std::string ChoosePresentation(GroupClose& close) {
  if (close.policy().offset_realised_gains) OffsetRealisedGains(close);
  GroupState& state = close.state;
  const double risk = close.policy().discount_risk_adjustment ? state.risk_adjustment.value : 0;
  MethodResult result = close.policy().finance_method->choose({
      .policy = close.policy(),
      .now = close.now,
      .previously_past_through = close.opening.past_through,
      .past_through = close.when.date,
      .expectation = close.revised(),
      .carrying_amount = state.cash_flows.value + risk,
      .previous = close.opening.presentation,
      .locked = close.group.original,
      .current = close.current,
      .crediting = close.revision.estimates.rates(),
      .previous_crediting = close.expected.rates(),
      .financial_reestimate = close.revision.financial_reestimate,
  });
  state.presentation = std::move(result.presentation);

  const FlowTotals values =
      close.revised().PresentValues(close.when.date, close.now, close.NewPresentation());
  const Recorder note = close.recorder.For(steps::kCatchUp);
  note.Amount("Cash flows after the revisions", state.cash_flows.value);
  note.Amount("Cash flows on the new presentation curve", values.net_outflows());
  Lines lines;
  lines.Credit(chart::kCashFlows, close.FinanceTo(state.cash_flows, values.net_outflows()))
      .Credit(chart::kRiskAdjustment,
              close.FinanceTo(state.risk_adjustment, values.risk_adjustment));
  // A solved yield leaves no catch-up: only rounding, and a shift between the two accounts.
  if (result.solved) {
    close.Post(steps::kAccretion, lines.RemainderTo(chart::kAccretion));
  } else {
    close.Post(steps::kCatchUp, lines.RemainderTo(chart::kCatchUp));
  }
  return std::move(result.warning);
}

void MeasureOci(GroupClose& close) {
  GroupState& state = close.state;
  const GroupState& opening = close.opening;
  const FlowTotals current =
      close.revised().PresentValues(close.when.date, close.now, Discounting(close.current));
  state.cash_flows_oci = Money::Round(current.net_outflows()) - state.cash_flows.booked;
  state.risk_adjustment_oci = Money::Round(current.risk_adjustment) - state.risk_adjustment.booked;
  state.oci_rounding = state.OciRounding(current.total());
  close.finance_rounding += state.oci_rounding - opening.oci_rounding;
  const Recorder note = close.recorder.For(steps::kOci);
  note.Amount("On the current curve", current.total());
  note.Amount("On the presentation curve", state.cash_flows.value + state.risk_adjustment.value);
  note.Amount("Their difference at the opening",
              (opening.cash_flows_oci + opening.risk_adjustment_oci).value());
  close.Post(
      steps::kOci,
      Lines()
          .Credit(chart::kCashFlows, state.cash_flows_oci - opening.cash_flows_oci)
          .Credit(chart::kRiskAdjustment, state.risk_adjustment_oci - opening.risk_adjustment_oci)
          .RemainderTo(chart::kOciInsurance));
  if (close.policy().blend_with_current)
    Blend(close, state.cash_flows_oci + state.risk_adjustment_oci);
}

void MeasureTimeValue(GroupClose& close) {
  const double value = close.Ended() ? 0 : close.revised().time_value();
  close.recorder.For(steps::kTimeValue).Amount("Time value before", close.state.time_value.value);
  close.recorder.For(steps::kTimeValue).Amount("Time value now", value);
  close.Post(steps::kTimeValue, chart::kTimeValueChange, chart::kTimeValue,
             close.FinanceTo(close.state.time_value, value));
}

}  // namespace accrete
