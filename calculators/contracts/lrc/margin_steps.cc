// The steps of a close that move the contractual service margin, and acquisition costs.
#include <algorithm>

#include "calculators/contracts/group_close.h"
#include "ledger/base/error.h"
#include "ledger/chart/accounts.h"
#include "ledger/chart/figures.h"

namespace accrete {
namespace {

// The period's return on the underlying items, with what risk mitigation keeps out of the CSM.
UnderlyingChange UnderlyingReturn(const GroupClose& close) {
  const Group& group = close.group;
  const auto changes = DatedIn(std::span(group.events.underlying_changes),
                               close.opening.past_through, close.when.date);
  UnderlyingChange sum;
  for (const Dated<UnderlyingChange>& change : changes) {
    sum.fair_value_change += change.fair_value_change;
    sum.mitigated += change.mitigated;
    close.recorder.Uses(change.event);
  }
  const bool unstated =
      DatedIn(changes, group.last_closed, close.when.date).empty() &&
      group.last_closed < group.cover_end &&
      close.now > group.market.Time(std::max(group.last_closed, group.terms.date));
  if (group.terms.HoldsItems()) {
    if (unstated)
      group.pool().RequireLots(close.when.date,
                               ", or state the return with underlying_items_changed");
    sum.fair_value_change += Money::Round(close.held.FairValueReturn());
  } else if (unstated) {
    throw BadInput(
        "the return on its underlying items is missing for the period; send "
        "underlying_items_changed");
  }
  return sum;
}

Money FinanceSoFar(const GroupClose& close) {
  Money sum;
  for (const Entry& entry : std::span(close.outcome.entries).subspan(close.first_entry)) {
    for (const auto& [account, amount] : entry.postings()) {
      if (IsWithin(account.text(), chart::kFinance) || account.text() == chart::kOciInsurance)
        sum += amount;
    }
  }
  return sum;
}

Curve CsmCurve(const GroupClose& close) {
  const CurveId& own = close.group.terms.csm_curve;
  return own.empty() ? close.group.locked.plain : close.group.Locked(own, close.when.date);
}

// They are for no future service, so what the CSM cannot take of them is no loss.
void TakeMissingPremiumsOffRevenue(GroupClose& close, ServiceChanges& changes) {
  const Money missing = Money::Round(std::clamp(changes.total - close.state.csm.value, 0.0,
                                                std::max(0.0, -changes.extra_premiums)));
  close.recorder.For(steps::kPremiumExperience)
      .Amount("Missing premiums that the CSM cannot take", missing.value());
  close.Post(steps::kPremiumExperience, chart::kRevenueExperience, chart::kCashFlows, missing);
  changes.total -= missing.value();
  changes.cash_flows -= missing;
}

// The claims that retroactive cover follows are past service, and adjust no CSM. Its premiums are
// its price: a saving is CSM, and what a net gain cannot absorb of a rise is an expense (65A).
void AdjustRetroactiveCover(GroupClose& close, const ServiceChanges& changes) {
  RunningBalance& csm = close.state.csm;
  const Money premiums = Money::Round(changes.extra_premiums);
  const Money absorbed = std::min(premiums, std::max(Money(), -csm.booked));
  csm.AddPosted(absorbed);
  close.Post(steps::kCsmAdjustment, chart::kCashFlows, chart::kCsm, absorbed);
  close.recorder.For(steps::kRetroactiveChange).Amount("Unfavourable change in all", changes.total);
  close.Post(steps::kPremiumExperience, chart::kCashFlows, chart::kRevenueExperience,
             premiums - absorbed);
  close.Post(steps::kRetroactiveChange,
             Lines()
                 .Credit(chart::kCashFlows, changes.cash_flows + premiums)
                 .Credit(chart::kRiskAdjustment, changes.risk_adjustment)
                 .RemainderTo(chart::kPastService));
}

}  // namespace

void AccreteCsm(GroupClose& close) {
  if (close.policy().no_csm_accretion) return;
  const Curve curve = CsmCurve(close);
  const double growth = curve.Factor(close.now, close.then);
  const Flows& added = close.state.csm_added;
  const double opening = close.state.csm.value - Sum(added);
  const Recorder note = close.recorder.For(steps::kCsmAccretion);
  note.Amount("Opening CSM", opening);
  note.Number("Growth on the locked curve", growth);
  if (!added.empty())
    note.Amount("Tranches, with interest from their dates", curve.Value(close.now, added));
  close.Post(steps::kCsmAccretion, chart::kCsmAccretion, chart::kCsm,
             close.state.csm.MoveTo(opening * growth + curve.Value(close.now, added)));
}

void AccreteAdditions(const GroupClose& close, const Flows& added) {
  if (close.policy().no_csm_accretion || added.empty()) return;
  const double interest = CsmCurve(close).Value(close.now, added) - Sum(added);
  close.recorder.For(steps::kCsmAccretion)
      .Amount("Interest on losses recovered, from their dates", interest);
  close.Post(steps::kCsmAccretion, chart::kCsmAccretion, chart::kCsm,
             close.state.csm.MoveBy(interest));
}

// It leaves a finance expense equal to the return on the underlying items.
double TakeVariableFee(GroupClose& close) {
  if (!close.Covers()) return 0;
  const UnderlyingChange underlying = UnderlyingReturn(close);
  const Money financial = FinanceSoFar(close);
  const Money gain = underlying.fair_value_change - financial + underlying.mitigated;
  const double held = close.held.FairValueReturn();
  const double unrounded =
      gain.value() + (held - Money::Round(held).value()) - close.finance_rounding;
  const Recorder note = close.recorder.For(steps::kVariableFee);
  note.Amount("Return on the underlying items", underlying.fair_value_change.value());
  note.Amount("Financial change in the fulfilment cash flows", financial.value());
  note.Amount("Of that, mitigated", underlying.mitigated.value());
  close.state.Count(figures::kMitigated, underlying.mitigated.value());
  GroupJournal::Split split = close.AddToMargin(unrounded, gain);
  close.Post(steps::kVariableFee, Lines()
                                      .Debit(chart::kVariableFee, gain)
                                      .Credit(chart::kCsm, split.csm)
                                      .Credit(chart::kCashFlows, gain - split.csm));
  close.Post(
      steps::kOnerousLoss,
      split.loss.Debit(chart::kCashFlows, gain - split.csm).RemainderTo(chart::kOnerousLosses));
  return unrounded;
}

void AdjustCsm(GroupClose& close, ServiceChanges changes) {
  if (close.group.terms.retroactive) return AdjustRetroactiveCover(close, changes);
  if (!close.group.terms.cessions &&
      (close.now >= close.group.end_time() || close.group.all_left()))
    TakeMissingPremiumsOffRevenue(close, changes);
  for (const StepInfo* step : {&steps::kCsmAdjustment, &steps::kOnerousLoss}) {
    close.recorder.For(*step).Amount("CSM before", close.state.csm.value);
    close.recorder.For(*step).Amount("Loss component before", close.loss());
  }
  const Money moved = changes.cash_flows + changes.risk_adjustment;
  GroupJournal::Split split = close.AddToMargin(-changes.total, -moved);
  // The two accounts share the CSM's part as they share the whole.
  const Money absorbed = -split.csm;
  Money risk_absorbed = absorbed == moved ? changes.risk_adjustment : Money();
  if (absorbed != moved && !moved.zero()) {
    risk_absorbed =
        Money::Round(changes.risk_adjustment.value() * (absorbed.value() / moved.value()));
  }
  close.Post(steps::kCsmAdjustment, Lines()
                                        .Debit(chart::kCsm, absorbed)
                                        .Credit(chart::kRiskAdjustment, risk_absorbed)
                                        .Credit(chart::kCashFlows, absorbed - risk_absorbed));
  close.Post(steps::kOnerousLoss,
             split.loss.Credit(chart::kCashFlows, changes.cash_flows - (absorbed - risk_absorbed))
                 .Credit(chart::kRiskAdjustment, changes.risk_adjustment - risk_absorbed)
                 .RemainderTo(chart::kOnerousLosses));
}

double ReleaseCsm(GroupClose& close) {
  const double served = close.UnitsServed();
  // Once an account has nothing left to pay, its policyholders have left.
  const bool over =
      close.Ended() || (close.group.terms.account && !close.revised().HasOutflows(close.when.date));
  const double to_come = over ? 0 : close.revised().CoverageUnits(close.when.date);
  const double without_units = over || close.revised().HasCoverageUnits() ? 1 : close.ShareOfTime();
  const double share = served + to_come > 0 ? served / (served + to_come) : without_units;
  RunningBalance& csm = close.state.csm;
  const Recorder note = close.recorder.For(steps::kCsmRelease);
  note.Amount("CSM before its release", csm.value);
  if (served + to_come > 0) {
    note.Number("Coverage units of the period", served);
    note.Number("Coverage units to come", to_come);
  } else {
    note.Number("Years in the period", close.now - close.then);
    note.Number("Years of cover at its start",
                close.group.end_time() - std::max(close.then, close.group.start_time()));
  }
  note.Number("Share released", share);
  close.Post(steps::kCsmRelease, chart::kCsm, chart::kRevenueCsm,
             -csm.MoveTo(csm.value * (1 - share)));
  return share;
}

void RecoverAcquisitionCosts(GroupClose& close) {
  GroupState& state = close.state;
  const double unrecovered = close.AcquisitionCostsToRecover();
  const Recorder note = close.recorder.For(steps::kAcquisitionRecovery);
  note.Amount("Paid and still expected, not yet recovered", unrecovered);
  const double share = close.ShareOfAcquisitionCosts();
  note.Number("Share of the remaining cover", share);
  close.Post(steps::kAcquisitionRecovery, chart::kAcquisitionExpense, chart::kRevenueAcquisition,
             state.acquisition_recovered.MoveBy(unrecovered * share));
}

}  // namespace accrete
