// A close while it is under way, and its steps. close.cc puts them in order for each model.
#pragma once

#include <string>

#include "calculators/contracts/estimates/revision.h"
#include "calculators/contracts/group_journal.h"
#include "calculators/contracts/pool_share.h"

namespace accrete {

struct GroupClose : GroupJournal {
  GroupClose(const GroupJournal& journal, const DayCash& cash);

  [[nodiscard]] const AccountingPolicy& policy() const { return group.terms.policy; }
  [[nodiscard]] const ExpectedCashFlows& revised() const { return revision.estimates.expectation; }
  [[nodiscard]] Discounting OpeningPresentation() const {
    return group.On(opening.presentation, opening.valuation());
  }
  [[nodiscard]] Discounting NewPresentation() const {
    return group.On(state.presentation, state.valuation());
  }
  // The coverage units of the period, as they were expected unless an update states them.
  [[nodiscard]] double UnitsServed() const;
  // Whether the period began with any cover left.
  [[nodiscard]] bool Covers() const;
  [[nodiscard]] bool Ended() const { return when.date >= group.last_day_of_cover(); }
  // The last day of the period on which the contracts shared in their underlying items.
  [[nodiscard]] Date SharedThrough() const;
  // The period, over itself and the rest of the cover.
  [[nodiscard]] double ShareOfTime() const;
  // Paid and still expected.
  [[nodiscard]] double AcquisitionCostsToRecover() const;
  // The period's share of those.
  [[nodiscard]] double ShareOfAcquisitionCosts() const;

  // Moves a balance of the fulfilment cash flows as finance expense, and returns what must be
  // posted.
  Money FinanceTo(RunningBalance& balance, double value) {
    const double change = value - balance.value;
    const Money posted = balance.MoveTo(value);
    finance_rounding += change - posted.value();
    return posted;
  }
  // The same for Raise.
  [[nodiscard]] Lines RaiseByFinance(double cash_flows, double risk) {
    return Lines()
        .Credit(chart::kCashFlows, FinanceTo(state.cash_flows, state.cash_flows.value + cash_flows))
        .Credit(chart::kRiskAdjustment,
                FinanceTo(state.risk_adjustment, state.risk_adjustment.value + risk));
  }

  // The finance expense and OCI so far, unrounded less posted. The variable fee takes it in.
  double finance_rounding = 0;
  // The period's cash.
  const DayCash actual;
  const GroupState opening;
  // In `outcome`, of this close.
  const size_t first_entry;
  const double then;
  const double now;
  const Curves current;
  // As at the opening, with the tranches that have joined since.
  const Estimates expected;
  // Those, less the contracts that have left since.
  const ExpectedCashFlows served;
  // A claim that is paid later counts at its value on the opening presentation curve.
  const FlowTotals due;
  const FlowTotals due_on_locked;
  // What would also have fallen due, had they stayed. That is on the locked curve.
  const FlowTotals forgone;
  const Revision revision;
  const HeldItems held;
};

// The steps. Each needs `opening` and the estimates above, and says what else. "A" is the value on
// the presentation curve, which `state.cash_flows` and `state.risk_adjustment` carry.

// Needs: nothing more.
// Posts: interest_accretion, which takes A along the opening presentation curve (IFRS 17.87-88).
void AccreteInterest(GroupClose& close);

// Needs: nothing more.
// Posts: service_release, for the claims, expenses and risk adjustment that were due (41(a), B124).
void ReleaseToRevenue(GroupClose& close);

// Needs: the loss component with the period's tranches, and before any change in estimates.
// Posts: loss_component_interest, loss_component_release and loss_component_clearing (49-52).
void RunOffLossComponent(GroupClose& close);

// What relates to future service. A rise is unfavourable.
struct ServiceChanges {
  double total = 0;
  // What they have moved in A. Nothing has posted these yet.
  Money cash_flows;
  Money risk_adjustment;
  // The period's premiums beyond those expected, as far as they are in the total.
  double extra_premiums = 0;
  // Of the period: the acquisition costs beyond those expected, and all investment components.
  double extra_costs = 0;
  double deposits_paid = 0;
  // Of the changes in the cash flows: the period's net outflows beyond those expected, and what
  // left with contracts before it fell due.
  double cash_variance = 0;
  double left = 0;
};

// Needs: the period's cash taken into A.
// Posts: non_performance (67), premium_experience (B97(c)), payout_due (40(b)), shared_payments
// (B68), and for contracts that leave, consideration and finance_catch_up (77, 91(a)). The rest is
// for AdjustCsm (B96).
[[nodiscard]] ServiceChanges ApplyRevisions(GroupClose& close);

// Needs: A after the revisions. Returns the method's warning, or "".
// Posts: finance_catch_up, which moves A to the curve that the method chooses (88, B130-B133). For
// a solved yield that is only rounding, and goes to interest_accretion.
[[nodiscard]] std::string ChoosePresentation(GroupClose& close);

// Needs: A on the new presentation curve.
// Posts: insurance_oci, for the current value less A (90, B130), and a blend as finance_catch_up.
void MeasureOci(GroupClose& close);

// Needs: the time value less that of the contracts that have left.
// Posts: time_value, which moves it to its new estimate (B48, B97(a)).
void MeasureTimeValue(GroupClose& close);

// Needs: the CSM with what each tranche added, and no other change.
// Posts: csm_accretion, on the locked curve (44(b), B72(b)).
void AccreteCsm(GroupClose& close);
// The same for amounts that the CSM has taken since, and that date from earlier in the period.
void AccreteAdditions(const GroupClose& close, const Flows& added);

// Needs: all finance expense on the cash flows posted, for it reads those entries back.
// Posts: variable_fee, and onerous_loss for what the CSM cannot absorb (45(b)-(c), B111-B115).
// Returns the fee.
[[nodiscard]] double TakeVariableFee(GroupClose& close);

// Needs: the CSM after its interest or the variable fee, and the loss component after its run-off.
// Posts: csm_adjustment, and onerous_loss for what the CSM cannot absorb (44(c), 48, 50(b)). With
// no cover left, what it cannot absorb of the missing premiums is premium_experience (B124(d)).
// Retroactive cover posts retroactive_change for all but its premium variance (65A, 66(c)(i)).
void AdjustCsm(GroupClose& close, ServiceChanges changes);

// Needs: the CSM after every other change. Returns the share that it released.
// Posts: csm_release, by coverage units or else by time (44(e), B119).
[[nodiscard]] double ReleaseCsm(GroupClose& close);

// Needs: the period's acquisition costs taken in.
// Posts: acquisition_recovery, to revenue and expense alike, by time (B125).
void RecoverAcquisitionCosts(GroupClose& close);

// Needs: the loss component after every other change, and no outflows left.
// Posts: loss_component_clearing and loss_component_release, which leave it at zero (52, B120).
void EndLossComponent(GroupClose& close, const ServiceChanges& changes);

struct MarginMovements {
  double variable_fee = 0;
  double share_released = 0;
};

// Needs: the group's pool, if its method follows one.
// Posts: finance_matching, for what goes to OCI beyond the presentation curve (89(b), B132(c),
// B134).
void MatchUnderlyingItems(GroupClose& close, const MarginMovements& margin);

// Needs: the schedule that a required change of method left, if there was one.
// Posts: oci_run_off (B135-B136).
void RunOffFrozenOci(GroupClose& close);

}  // namespace accrete
