#include "calculators/contracts/methods/method_change.h"

#include <fmt/core.h>

#include <algorithm>

#include "calculators/contracts/measure.h"
#include "calculators/contracts/methods/method.h"
#include "calculators/contracts/methods/treatment.h"
#include "ledger/base/error.h"
#include "ledger/chart/accounts.h"
#include "ledger/chart/figures.h"

namespace accrete {
namespace {

// Nil on the day of a measurement, at each month end after it, and on `end`.
Flows Monthly(Date from, Date end, const Market& market) {
  Flows points = {{from, market.Time(from), 0}};
  while (points.back().date < end) {
    const Date next = std::min(end, points.back().date.PlusDays(1).EndOfMonth());
    points.push_back({next, market.Time(next), 0});
  }
  return points;
}

// What the method would leave in OCI on each of those days, if nothing changed any more.
Flows OciIfUnchanged(const Group& group, const GroupState& state,
                     const ExpectedCashFlows& expectation, Flows points) {
  if (group.terms.policy.finance_method->match != nullptr) {
    points = group.pool().UnrealisedOnBonds(state.measured_on, std::move(points));
    const HeldItems held(group, state.asset_share, state.measured_on, state.measured_on);
    for (Flow& point : points) point.amount *= held.share().value();
    return points;
  }
  const Curves current = group.CurvesOn(state.measured_on);
  const Discounting presentation = group.On(state.presentation, state.valuation());
  for (Flow& point : points) {
    point.amount = expectation.PresentValues(point.date, point.time, Discounting(current)).total() -
                   expectation.PresentValues(point.date, point.time, presentation).total();
  }
  return points;
}

// For a required change, at the last measurement: fixes how the OCI of `before` runs off, and
// starts the new method without any.
void FreezeOci(const Group& before, const GroupJournal& journal) {
  GroupState& state = journal.state;
  const Estimates estimates = Estimates::After(before, state);
  const Flows outflows = estimates.expectation.Outflows(state.past_through);
  const Date end =
      std::max(before.cover_end, outflows.empty() ? Date::Min() : outflows.back().date);
  Flows schedule = OciIfUnchanged(
      before, state, estimates.expectation,
      Monthly(state.measured_on, std::max(end, state.measured_on.PlusDays(2)), before.market));

  // What those assumptions do not explain, such as the gains on equities, runs off evenly.
  const Money moved = state.oci() - state.frozen_oci.booked;
  const Flow first = schedule.front();
  const Flow last = schedule.back();
  for (Flow& point : schedule) {
    const double passed = (point.time - first.time) / (last.time - first.time);
    point.amount += (moved.value() - first.amount) * (1 - passed) - last.amount * passed +
                    BalanceAt(state.frozen_schedule, point.time);
  }
  state.frozen_schedule = std::move(schedule);
  state.frozen_oci.AddPosted(moved);
  state.cash_flows.AddPosted(std::exchange(state.cash_flows_oci, {}));
  state.risk_adjustment.AddPosted(std::exchange(state.risk_adjustment_oci, {}));
  state.blended = state.matched_oci = {};
  state.Count(figures::kFrozenOci, -moved.value());
  StartPresentation(journal, estimates);
}

// For a change of policy: what the entries under the new method add to those under the old one.
Lines Restatement(std::span<const Entry> before, std::span<const Entry> after) {
  Lines lines;
  const auto add = [&](const Entry& entry) {
    for (const auto& [account, amount] : entry.postings()) {
      if (!IsWithin(account.text(), chart::kProfitOrLoss)) lines.Debit(account.text(), amount);
    }
  };
  for (const Entry& entry : after) add(entry);
  for (const Entry& entry : before) add(entry.Negated());
  return lines.RemainderTo(chart::kRetainedEarnings);
}

}  // namespace

Amendment Amend(const Dated<Recognition>& terms, const Dated<MethodChange>& change) {
  const FinanceMethod& from = *terms.policy.finance_method;
  const FinanceMethod& to = *change.method;
  if (&from == &to) throw BadInput("the group already follows that method; reverse this event");
  const bool required =
      terms.model == Model::kVariableFee &&
      ((from.match != nullptr && to.solves_yield) || (from.solves_yield && to.match != nullptr));
  if (change.pool_share && !required)
    throw BadInput(
        "pool_share goes only with a change between CURRENT_PERIOD_BOOK_YIELD and a yield method; "
        "reverse this event");
  Amendment amendment{
      terms,
      {change.date, change.event},
      required,
      fmt::format("{}: from {} to {}, {}. {}", change.date.ToString(), from.name, to.name,
                  required ? "without restatement" : "as a change of policy", change.reason)};
  if (required) {
    amendment.terms.pool_share = change.pool_share;
    amendment.terms.asset_share = false;
    amendment.terms.share_stated_on = change.date;
  }
  if (const std::string_view why = amendment.terms.WhyNot(to); !why.empty())
    throw BadInput(fmt::format("the group cannot follow {}: {}; reverse this event", to.name, why));
  Treatment::Of(terms.policy).ChangedTo(to).ApplyTo(amendment.terms.policy);
  return amendment;
}

std::vector<std::string> MethodChanger::ChangeMethods(const Dated<Recognition>& first_terms,
                                                      std::span<const Amendment> amendments,
                                                      const GroupJournal& journal) const {
  GroupState& state = journal.state;
  std::vector<std::string> sentences;
  const Dated<Recognition>* last = &first_terms;
  for (const auto& [terms, when, required, sentence] : amendments) {
    if (when.date > journal.when.date) break;
    sentences.push_back(sentence);
    const Dated<Recognition>& before = *std::exchange(last, &terms);
    if (when.date <= state.past_through) continue;
    if (required) {
      const Date then = state.measured_on;
      FreezeOci(GroupUnder(before, then).AsOf(then), {GroupUnder(terms, then).AsOf(then),
                                                      {then, when.event},
                                                      state,
                                                      journal.outcome,
                                                      {nullptr, {}}});
    } else {
      Restated restated = RunRestated(terms, state);
      journal.Post(steps::kPolicyChange,
                   Restatement(RunRestated(before, state).entries, restated.entries));
      const Recorder note = journal.recorder.For(steps::kPolicyChange);
      note.Uses(when.event);
      note.Text("Change", sentence);
      restated.state.totals = std::move(state.totals);
      state = std::move(restated.state);
    }
    state.Count(figures::kCarryingAmountAtChange, state.CarryingAmount().value());
  }
  return sentences;
}

double BalanceAt(const Flows& schedule, double time) {
  const auto right = std::ranges::upper_bound(schedule, time, {}, &Flow::time);
  if (right == schedule.end()) return 0;
  if (right == schedule.begin()) return right->amount;
  const Flow& left = *(right - 1);
  return left.amount +
         (right->amount - left.amount) * (time - left.time) / (right->time - left.time);
}

}  // namespace accrete
