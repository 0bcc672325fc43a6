#include "calculators/contracts/lrc/allocation.h"

#include <algorithm>
#include <utility>

namespace accrete {
namespace {

// What the remaining coverage would be under the general model. Without expected claims nothing
// indicates a loss, and there is no test (IFRS 17.57).
std::optional<double> Fulfilment(const GroupJournal& journal, const ExpectedCashFlows& expectation,
                                 Date after, const Recorder& note) {
  const Group& group = journal.group;
  if (group.terms.cessions || Between(expectation.Of(FlowKind::kClaim), after).empty())
    return std::nullopt;
  const AccountingPolicy& policy = group.terms.policy;
  const Curves curve = policy.undiscounted_claims ? Curves() : group.CurvesOn(journal.when.date);
  const double now = group.market.Time(journal.when.date);
  FlowTotals values = expectation.PresentValues(after, now, Discounting(curve));
  if (policy.expense_acquisition_costs) values.acquisition_costs = 0;
  note.Amount("Fulfilment cash flows of the remaining coverage", values.total());
  expectation.Explain("Expected flows", after, now, {{"current", Discounting(curve)}}, note);
  return values.total();
}

// Each tranche passes through its own cover, and weighs as much as its expected premiums.
double ShareOfTimePassed(const Group& group, Date date) {
  double passed = 0;
  double premiums = 0;
  const auto add = [&](const auto& tranche, double weight) {
    const double start = group.market.Time(tranche.date);
    const double end = group.market.Time(tranche.coverage_end);
    const double now = group.market.Time(date);
    passed += weight * (now >= end ? 1 : (now - start) / (end - start));
    premiums += weight;
  };
  add(group.terms, group.terms.Premiums());
  for (const DatedTranche& tranche : group.TranchesIn(Date::Min(), date))
    add(tranche, PremiumsOf(tranche.estimates));
  return passed / premiums;
}

}  // namespace

void AdmitAllocated(const GroupJournal& journal, const StepInfo& step, const ExpectedCashFlows& own,
                    Money received, std::string_view loss_account) {
  const std::optional<double> fulfilment =
      Fulfilment(journal, own, Date::Min(), journal.recorder.For(step));
  const double loss = fulfilment ? std::max(0.0, *fulfilment - received.value()) : 0;
  journal.Post(step, loss_account, chart::kLossComponent,
               journal.state.loss_component.MoveBy(loss));
}

void Allocate(const GroupJournal& journal, const ExpectedCashFlows& expectation, double served) {
  GroupState& state = journal.state;
  const Date date = journal.when.date;
  state.units_served += served;
  const double units =
      state.units_served + Sum(Between(expectation.Of(FlowKind::kCoverageUnits), date));
  const double share =
      units > 0 ? state.units_served / units : ShareOfTimePassed(journal.group, date);
  const FlowTotals to_come = expectation.Due(date, Date::Max());

  const double premiums =
      state.to_allocate.value() + to_come.premiums - to_come.investment_components;
  const Recorder note = journal.recorder.For(steps::kAllocation);
  note.Amount("Premiums so far and to come, less investment components", premiums);
  note.Number("Share of the cover that has passed", share);
  note.Amount("Earned before", state.allocated.value);
  const Money earned = state.allocated.MoveTo(premiums * share);
  journal.Post(steps::kAllocation, chart::kCashFlows, chart::kRevenueAllocated, earned);

  const double costs = journal.group.terms.policy.expense_acquisition_costs
                           ? 0
                           : state.acquisition_paid.value() + to_come.acquisition_costs;
  journal.recorder.For(steps::kAmortisation).Amount("Acquisition costs, paid and to come", costs);
  journal.recorder.For(steps::kAmortisation).Number("Share of the cover that has passed", share);
  const Money amortised = state.acquisition_recovered.MoveTo(costs * share);
  journal.Post(steps::kAmortisation, chart::kAcquisitionExpense, chart::kCashFlows, amortised);
  state.cash_flows.AddPosted(amortised - earned);

  const double before = std::exchange(state.share_allocated, share);
  if (journal.group.terms.cessions) return;
  // A loss component runs off with the cover. Only what the new test changes is a loss or a gain.
  const double passed = before < 1 ? std::clamp((share - before) / (1 - before), 0.0, 1.0) : 1;
  journal.recorder.For(steps::kLossRelease)
      .Number("Share of the remaining cover that has passed", passed);
  journal.Post(steps::kLossRelease, chart::kLossComponentUsed, chart::kLossComponent,
               state.loss_component.MoveTo(journal.loss() * (1 - passed)));
  const Recorder test = journal.recorder.For(steps::kOnerousLoss);
  test.Amount("Carrying amount without a loss component", state.cash_flows.value);
  const std::optional<double> fulfilment =
      share < 1 ? Fulfilment(journal, expectation, date, test) : std::nullopt;
  const double loss = fulfilment ? std::max(0.0, *fulfilment - state.cash_flows.value) : 0;
  journal.Post(steps::kOnerousLoss, chart::kOnerousLosses, chart::kLossComponent,
               state.loss_component.MoveTo(loss));
}

}  // namespace accrete
