// The close of a group: its steps in their order, as docs/accounting.md lists them.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "calculators/contracts/group_close.h"
#include "calculators/contracts/lic/claims.h"
#include "calculators/contracts/lrc/allocation.h"
#include "calculators/contracts/lrc/causes.h"
#include "calculators/contracts/measure.h"
#include "calculators/contracts/methods/method.h"
#include "calculators/contracts/reinsurance/loss_recovery.h"

namespace accrete {
namespace {

ExpectedCashFlows WithChanges(const Group& group, Estimates estimates, const Changes& changes) {
  estimates.expectation = group.Expecting(changes);
  if (estimates.crediting) estimates.ExpectAccount(group);
  return std::move(estimates.expectation);
}

// Contracts leave on their own date, whereas new estimates start only at the close.
ExpectedCashFlows WithoutLeavers(const Group& group, const GroupState& opening,
                                 const Estimates& expected, Date close) {
  const Changes changes = ChangesOfContracts(group.reestimates(), close, opening.past_through);
  const bool any_left = std::ranges::any_of(changes, [&](const Dated<Reestimate>* change) {
    return std::holds_alternative<Derecognition>(*change) && change->date > opening.past_through;
  });
  return any_left ? WithChanges(group, expected, changes) : expected.expectation;
}

std::optional<Date> UnitsStatedFrom(const Reestimate& change) {
  const auto* update = std::get_if<EstimateUpdate>(&change);
  return update != nullptr ? update->units_from : std::nullopt;
}

// What the estimates say that a close cannot follow.
void CheckEstimates(const GroupClose& close, Warnings& warnings) {
  const Group& group = close.group;
  const Date after = close.opening.past_through;
  const Date date = close.when.date;
  for (const Dated<Reestimate>& change : DatedIn(group.reestimates(), after, date)) {
    const std::optional<Date> units_from = UnitsStatedFrom(change);
    if (!units_from) continue;
    if (after >= FirstDay(group.terms) && *units_from <= after) {
      warnings.Add(
          fmt::format("coverage_units_from reaches back before the close of {}, whose units stand; "
                      "date an update by that close to change them",
                      after.ToString()));
    }
    if (!close.Ended() && close.revised().CoverageUnits(date) == 0 &&
        close.expected.expectation.CoverageUnits(date) > 0) {
      warnings.Add(
          "an update with coverage_units_from leaves no units for the rest of the cover; state "
          "those still to come in it too");
    }
  }
  if (group.all_left() && close.revised().HasOutflows(date)) {
    warnings.Add(
        "all its contracts have left, and a later update expects payments; clear those with "
        "estimates_updated");
  } else if (close.Ended() && close.Covers() && close.revised().CoverageUnits(date) > 0) {
    warnings.Add(
        "coverage units are dated after the end of its cover, and count as provided by then; check "
        "coverage_end");
  }
  const Date last_closed = std::max(after, group.last_closed);
  for (const Date incurred : close.served.IncurredUnpaid(last_closed, date))
    warnings.Add(
        WarningIfNotEstimated(group, group.accident_years.YearOf(incurred), last_closed, date));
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
  group.pool().RequireSharesWithinWhole(
      close.opening.past_through,
      std::min(close.when.date, group.last_day_of_cover().PlusDays(-1)));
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
    const double loss = close.loss();
    margin.variable_fee = TakeVariableFee(close);
    CountLossFromFee(close, close.loss() - loss);
  } else {
    AccreteCsm(close);
  }
  CountFinancialCauses(close);
  AdjustCsm(close, changes);
  CountServiceCauses(close, changes);
  if (!issued) warnings.Add(RecoverLosses(close, {changes.total, ShareOfRecoveriesLeft(close)}));
  margin.share_released = ReleaseCsm(close);
  RecoverAcquisitionCosts(close);

  MatchUnderlyingItems(close, margin);
  RunOffFrozenOci(close);
  if (issued && !close.revised().HasOutflows(close.when.date)) EndLossComponent(close, changes);
  return warnings;
}

Warnings AllocatePremiums(GroupClose& close) {
  const double cover_left = Allocate(close);
  return {close.group.terms.cessions ? RecoverLosses(close, {.cover_left = cover_left}) : ""};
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
      due(served.PaysLater() ? served.Incurred(state.past_through, when.date, OpeningPresentation())
                             : served.Due(state.past_through, when.date)),
      due_on_locked(served.Incurred(state.past_through, when.date, Discounting(group.locked))),
      forgone(
          expected.expectation.Incurred(state.past_through, when.date, Discounting(group.locked)) -
          due_on_locked),
      revision(
          Revise(group, state, expected, when.date, current, recorder.For(steps::kCsmAdjustment))),
      held(group, state.asset_share, state.measured_on,
           Covers() ? SharedThrough() : state.measured_on) {}

double GroupClose::UnitsServed() const {
  const Date after = opening.past_through;
  const auto states_units = [](const Reestimate& change) {
    return UnitsStatedFrom(change).has_value();
  };
  if (std::ranges::none_of(DatedIn(group.reestimates(), after, when.date), states_units))
    return served.CoverageUnits(after, when.date);
  Changes changes = ChangesThrough(group.reestimates(), when.date);
  std::erase_if(changes, [&](const Dated<Reestimate>* change) {
    return change->date > after && std::holds_alternative<EstimateUpdate>(*change) &&
           !states_units(*change);
  });
  return WithChanges(group, expected, changes).CoverageUnits(after, when.date);
}

bool GroupClose::Covers() const { return opening.past_through < group.last_day_of_cover(); }

Date GroupClose::SharedThrough() const {
  Date end = group.cover_end;
  if (group.all_left()) {
    end = group.left_on;
  } else if (end < when.date) {
    end = served.LastOutflow(end).value_or(end);
  }
  return std::clamp(end, opening.measured_on, when.date);
}

double GroupClose::ShareOfTime() const {
  if (group.all_left()) return 1;
  return ShareOfSpan(std::max(then, group.start_time()), now, group.end_time());
}

double GroupClose::AcquisitionCostsToRecover() const {
  return state.acquisition_paid.value() + revised().Due(when.date, Date::Max()).acquisition_costs -
         state.acquisition_recovered.value;
}

// Those of a tranche wait for its own cover.
double GroupClose::ShareOfAcquisitionCosts() const {
  const double share = ShareOfTime();
  double waiting = 0;
  double recovered = 0;
  for (const DatedTranche& tranche : group.TranchesIn(Date::Min(), when.date)) {
    if (share == 1 || tranche.coverage_start <= std::max(tranche.date, opening.past_through))
      continue;
    const double costs = TotalOf(tranche.estimates, FlowKind::kAcquisition);
    waiting += costs;
    recovered +=
        costs * ShareOfSpan(group.market.Time(tranche.coverage_start), now, group.end_time());
  }
  if (waiting <= 0) return share;
  const double all = std::max(waiting, AcquisitionCostsToRecover());
  return ((all - waiting) * share + recovered) / all;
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
  warnings.Add(CloseClaims(close, close.opening));
  CheckEstimates(close, warnings);
  close.state.csm_added.clear();
  close.state.margin_added.clear();
  if (close.recorder.wanted()) ExplainClose(close);
  Report(close, close.revision.estimates, std::move(warnings));
}

}  // namespace accrete
