// The close of a group: its steps in their order, as docs/accounting.md lists them.
#include <algorithm>
#include <utility>

#include "calculators/contracts/group_close.h"
#include "calculators/contracts/lic/claims.h"
#include "calculators/contracts/lrc/allocation.h"
#include "calculators/contracts/measure.h"
#include "calculators/contracts/methods/method.h"
#include "calculators/contracts/reinsurance/loss_recovery.h"

namespace accrete {
namespace {

// Contracts leave on their own date, whereas new estimates start only at the close.
ExpectedCashFlows WithoutLeavers(const Group& group, const GroupState& opening,
                                 const Estimates& expected, Date close) {
  const Changes changes = ChangesOfContracts(group.reestimates(), close, opening.past_through);
  const bool any_left = std::ranges::any_of(changes, [&](const Dated<Reestimate>* change) {
    return std::holds_alternative<Derecognition>(*change) && change->date > opening.past_through;
  });
  if (!any_left) return expected.expectation;
  Estimates left = expected;
  left.expectation = group.Expecting(changes);
  if (left.crediting) left.ExpectAccount(group);
  return std::move(left.expectation);
}

// The cash events have posted their own entries.
void TakeInCash(GroupClose& close) {
  const DayCash& cash = close.actual;
  close.state.cash_flows.AddPosted(cash.premiums - cash.acquisition_costs -
                                   cash.investment_components);
  close.state.acquisition_paid += cash.acquisition_costs;
  close.state.to_allocate += cash.premiums - cash.investment_components;
}

// The stated shares of the groups in cover must not add up to more than the pool.
void CheckShares(const GroupClose& close) {
  const Group& group = close.group;
  if (!close.Covers() || !StatedShareOn(group.terms, group.events, close.when.date)) return;
  const Date end = close.revision.all_derecognised ? close.AllLeftOn() : group.cover_end;
  group.pool->RequireSharesWithinWhole(close.opening.past_through,
                                       std::min(close.when.date, end.PlusDays(-1)));
}

// Each of these two returns its warnings.
Warnings MeasureRemainingCoverage(GroupClose& close) {
  CheckShares(close);
  Warnings warnings;
  const bool issued = !close.group.terms.cessions;
  AccreteInterest(close);
  ReleaseToRevenue(close);
  if (issued) RunOffLossComponent(close);
  const ServiceChanges changes = ApplyRevisions(close);
  warnings.Add(ChoosePresentation(close));
  MeasureOci(close);
  MeasureTimeValue(close);

  MarginMovements margin;
  if (close.group.Is(Model::kVariableFee)) {
    // It reads back the finance expense of the entries so far. So a step whose finance expense
    // belongs in the fee goes above, and any other below.
    margin.variable_fee = TakeVariableFee(close);
  } else {
    AccreteCsm(close);
  }
  AdjustCsm(close, changes);
  warnings.Add(RecoverLosses(close, close.opening.past_through));
  margin.share_released = ReleaseCsm(close);
  RecoverAcquisitionCosts(close);

  MatchUnderlyingItems(close, margin);
  RunOffFrozenOci(close);
  if (issued && !close.revised().HasOutflows(close.when.date))
    close.Post(steps::kLossClearing, close.MoveLossTo(0));
  return warnings;
}

Warnings AllocatePremiums(GroupClose& close) {
  Allocate(close, close.revised(), close.UnitsServed());
  return {RecoverLosses(close, close.opening.past_through)};
}

void ExplainClose(const GroupClose& close) {
  const Recorder& recorder = close.recorder;
  const Dated<Recognition>& terms = close.group.terms;
  recorder.Uses(close.group.market.Latest(terms.curve, terms.date)->event);
  recorder.Uses(close.group.market.Latest(terms.curve, close.when.date)->event);
  recorder.Text("Last measured on", close.opening.measured_on.ToString());
  recorder.Text("Finance method", terms.policy.finance_method->name);
  recorder.Text("Curve", terms.curve.text());
  if (terms.cessions) recorder.Text("Signs", "as the reinsurer would have them");
  if (close.group.Is(Model::kPremiumAllocation)) return;
  ExplainAccount(close.group, close.revision.estimates, close.when.date, recorder);
  if (const std::optional<double> share = close.held.share())
    recorder.Number("Share of the pool", *share);
  for (const auto& change : DatedIn(std::span(close.group.events.share_changes),
                                    close.opening.past_through, close.when.date))
    recorder.Uses(change.event);
  const Discounting locked(close.group.locked);
  close.expected.expectation.Explain(
      "Flows expected at the opening", close.opening.past_through, close.now,
      {{"opening presentation", close.OpeningPresentation()}, {"locked", locked}}, recorder);
  close.revised().Explain("Flows expected now", close.when.date, close.now,
                          {{"new presentation", close.NewPresentation()},
                           {"locked", locked},
                           {"current", Discounting(close.current)}},
                          recorder);
}

}  // namespace

GroupClose::GroupClose(const GroupJournal& journal, const DayCash& cash)
    : GroupJournal(journal),
      actual(cash),
      opening(state),
      first_entry(outcome.entries.size()),
      then(group.market.Time(state.measured_on)),
      now(group.market.Time(when.date)),
      current(group.CurvesOn(when.date)),
      expected(Estimates::After(group, state, when.date)),
      served(WithoutLeavers(group, state, expected, when.date)),
      due(served.Due(state.past_through, when.date)),
      forgone(expected.expectation.Due(state.past_through, when.date) - due),
      revision(
          Revise(group, state, expected, when.date, current, recorder.For(steps::kCsmAdjustment))),
      held(group, state.asset_share, state.measured_on,
           Covers() ? SharedThrough() : state.measured_on) {}

double GroupClose::UnitsServed() const {
  return served.CoverageUnits(opening.past_through, when.date);
}

bool GroupClose::Covers() const {
  return opening.past_through < group.cover_end &&
         (!revision.all_derecognised || expected.expectation.HasOutflows(opening.past_through));
}

Date GroupClose::AllLeftOn() const {
  return DatedIn(group.reestimates(), Date::Min(), when.date).back().date;
}

Date GroupClose::SharedThrough() const {
  Date end = group.cover_end;
  if (revision.all_derecognised) {
    end = AllLeftOn();
  } else if (end < when.date) {
    end = served.LastOutflow(end).value_or(end);
  }
  return std::clamp(end, opening.measured_on, when.date);
}

double GroupClose::ShareOfTime() const {
  if (now >= group.end_time() || revision.all_derecognised) return 1;
  return (now - then) / (group.end_time() - then);
}

double GroupClose::AcquisitionCostsToRecover() const {
  return state.acquisition_paid.value() + revised().Due(when.date, Date::Max()).acquisition_costs -
         state.acquisition_recovered.value;
}

void CloseGroup(const GroupJournal& journal, const DayCash& actual) {
  GroupClose close(journal, actual);
  close.state.measured_on = close.state.past_through = close.when.date;
  close.state.formula = close.revision.formula;
  close.state.account = close.revision.account;
  close.state.asset_share = close.held.asset_share();
  TakeInCash(close);
  Warnings warnings = close.group.Is(Model::kPremiumAllocation) ? AllocatePremiums(close)
                                                                : MeasureRemainingCoverage(close);
  CloseClaims(close, close.opening);
  close.state.csm_added.clear();
  close.state.margin_added.clear();
  if (close.recorder.wanted()) ExplainClose(close);
  Report(close, close.revision.estimates, std::move(warnings));
}

}  // namespace accrete
