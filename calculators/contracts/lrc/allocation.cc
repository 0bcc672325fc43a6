#include "calculators/contracts/lrc/allocation.h"

#include <algorithm>
#include <utility>

#include "calculators/contracts/lrc/causes.h"
#include "calculators/contracts/lrc/financing.h"

namespace accrete {
namespace {

Curves CurveOfTest(const GroupJournal& journal) {
  const Group& group = journal.group;
  return group.terms.policy.undiscounted_claims ? Curves() : group.CurvesOn(journal.when.date);
}

// What the remaining coverage would be under the general model. Without expected claims nothing
// indicates a loss, and there is no test (IFRS 17.57).
std::optional<double> Fulfilment(const GroupJournal& journal, const ExpectedCashFlows& expectation,
                                 Date after, const Recorder& note) {
  const Group& group = journal.group;
  if (group.terms.cessions || expectation.Due(FlowKind::kClaim, after, Date::Max()) == 0)
    return std::nullopt;
  const Curves curve = CurveOfTest(journal);
  const double now = group.market.Time(journal.when.date);
  FlowTotals values = expectation.PresentValues(after, now, Discounting(curve));
  if (group.terms.policy.expense_acquisition_costs) values.acquisition_costs = 0;
  note.Amount("Fulfilment cash flows of the remaining coverage", values.total());
  expectation.Explain("Expected flows", after, now, {{"current", Discounting(curve)}}, note);
  return values.total();
}

// A treaty needs it, to tell what the unearned premiums absorbed (IFRS 17.66(c)(i)).
double ChangeInFulfilment(const GroupClose& close) {
  if (DatedIn(close.group.reestimates(), close.opening.past_through, close.when.date).empty())
    return 0;
  const Curves curve = CurveOfTest(close);
  const auto value = [&](const ExpectedCashFlows& of) {
    return of.PresentValues(close.when.date, close.now, Discounting(curve)).total();
  };
  return value(close.revised()) - value(close.expected.expectation);
}

// Once all contracts have left, what they paid stays earned whoever joins later.
void SettleThoseWhoLeft(GroupClose& close) {
  const Group& group = close.group;
  const Date after = close.opening.past_through;
  bool all_left = false;
  Money paid = close.opening.to_allocate;
  for (const auto& change : DatedIn(group.reestimates(), Date::Min(), close.when.date)) {
    if (const auto* removal = std::get_if<Derecognition>(&change)) {
      all_left |= removal->share == 1;
      if (change.date > after) paid -= removal->consideration;
    }
    if (!std::holds_alternative<Tranche>(change) || !std::exchange(all_left, false) ||
        change.date <= after)
      continue;
    close.state.rejoined_on = change.date;
    close.state.settled = paid;
    for (const DayCash& day : DatedIn(group.cash, after, change.date.PlusDays(-1)))
      close.state.settled += day.premiums - day.investment_components;
  }
}

// Each tranche passes through its own cover, and weighs as much as its expected premiums. The cover
// that contracts would have had after they left does not count.
double ShareOfTimePassed(const Group& group, const GroupState& state, Date date) {
  double passed = std::max(0.0, state.settled.value());
  double left = 0;
  const auto add = [&](const auto& tranche, double in_force) {
    if (tranche.date < state.rejoined_on) return;
    double reached = 0;
    const auto pass_to = [&](Date day) {
      const double share =
          ShareOfSpan(group.market.Time(tranche.coverage_start), group.market.Time(day),
                      group.market.Time(tranche.coverage_end));
      passed += in_force * (share - std::exchange(reached, share));
    };
    for (const auto& change : DatedIn(group.reestimates(), tranche.date.PlusDays(-1), date)) {
      if (const auto* removal = std::get_if<Derecognition>(&change)) {
        pass_to(change.date);
        in_force *= 1 - removal->share;
      }
    }
    pass_to(date);
    left += in_force * (1 - reached);
  };
  add(group.terms, group.terms.Premiums());
  for (const DatedTranche& tranche : group.TranchesIn(Date::Min(), date))
    add(tranche, PremiumsOf(tranche.estimates));
  return left > 0 ? passed / (passed + left) : 1;
}

double ShareOfCoverPassed(GroupClose& close) {
  const double served = close.state.units_served += close.UnitsServed();
  if (close.Ended()) return 1;
  const double units = served + close.revised().CoverageUnits(close.when.date);
  return units > 0 ? served / units : ShareOfTimePassed(close.group, close.state, close.when.date);
}

Allocated WithoutInterest(const GroupClose& close, double share) {
  const FlowTotals to_come = close.revised().Due(close.when.date, Date::Max());
  const double premiums =
      close.state.to_allocate.value() + to_come.premiums - to_come.investment_components;
  const double costs = close.policy().expense_acquisition_costs
                           ? 0
                           : close.state.acquisition_paid.value() + to_come.acquisition_costs;
  close.recorder.For(steps::kAllocation)
      .Amount("Premiums so far and to come, less investment components", premiums);
  close.recorder.For(steps::kAmortisation).Amount("Acquisition costs, paid and to come", costs);
  return {premiums * share, costs * share};
}

// A loss component runs off with the cover. Only what the new test changes is a loss or a gain.
void TestForLoss(GroupClose& close, double cover_left) {
  GroupState& state = close.state;
  close.recorder.For(steps::kLossRelease)
      .Number("Share of the remaining cover that has passed", 1 - cover_left);
  close.Post(steps::kLossRelease, chart::kLossComponentUsed, chart::kLossComponent,
             state.loss_component.MoveTo(close.loss() * cover_left));
  const Recorder test = close.recorder.For(steps::kOnerousLoss);
  test.Amount("Carrying amount without a loss component", state.cash_flows.value);
  const std::optional<double> fulfilment =
      state.share_allocated < 1 ? Fulfilment(close, close.revised(), close.when.date, test)
                                : std::nullopt;
  const double loss = fulfilment ? std::max(0.0, *fulfilment - state.cash_flows.value) : 0;
  close.Post(steps::kOnerousLoss, chart::kOnerousLosses, chart::kLossComponent,
             state.loss_component.MoveTo(loss));
  if (fulfilment)
    CountCausesOfLoss(close, state.cash_flows.value - *fulfilment, CurveOfTest(close));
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

double Allocate(GroupClose& close) {
  GroupState& state = close.state;
  state.fulfilment_change = ChangeInFulfilment(close);
  SettleThoseWhoLeft(close);
  const double share = ShareOfCoverPassed(close);
  const Allocated so_far = close.policy().financing_component ? AccreteAndAllocate(close, share)
                                                              : WithoutInterest(close, share);
  for (const StepInfo* step : {&steps::kAllocation, &steps::kAmortisation})
    close.recorder.For(*step).Number("Share of the cover that has passed", share);
  close.recorder.For(steps::kAllocation).Amount("Earned before", state.allocated.value);
  const Money earned = state.allocated.MoveTo(so_far.premiums);
  close.Post(steps::kAllocation, chart::kCashFlows, chart::kRevenueAllocated, earned);
  const Money amortised = state.acquisition_recovered.MoveTo(so_far.costs);
  close.Post(steps::kAmortisation, chart::kAcquisitionExpense, chart::kCashFlows, amortised);
  state.cash_flows.AddPosted(amortised - earned);

  const double before = std::exchange(state.share_allocated, share);
  const double cover_left = before < 1 ? std::clamp((1 - share) / (1 - before), 0.0, 1.0) : 0;
  if (!close.group.terms.cessions) TestForLoss(close, cover_left);
  return cover_left;
}

}  // namespace accrete
