#include "calculators/contracts/estimates/estimates.h"

#include <algorithm>
#include <utility>

#include "calculators/contracts/estimates/formula.h"

namespace accrete {
namespace {

// The flows of an account, summed over its paths.
class AccountFlows {
 public:
  explicit AccountFlows(const ExpectedCashFlows& expectation) : expectation_(expectation) {}

  // Returns the payout.
  double AddPath(const Group& group, AccountRoll roll, const Crediting::Weighted& path,
                 Date actual_through) {
    const bool dependent = path.rates.LeavesGuaranteeAfter(actual_through);
    const double payout = roll.Payout() * (dependent ? path.tilt : 1);
    AccountRoll::Record record = roll.TakeRecord();
    const Date end = group.terms.coverage_end;
    record.exits.push_back({end, group.market.Time(end), payout});
    Add(FlowKind::kInvestmentComponent, dependent, Merged(std::move(record.exits)),
        path.probability);
    Add(FlowKind::kClaim, dependent, record.death_claims, path.probability);
    AddScaled(record, path.probability);
    return payout;
  }

  void AddScaled(const AccountRoll::Record& record, double weight) {
    for (size_t i = 0; const BeforeDecrements& series : expectation_.unscaled())
      Add(series.set.kind, series.set.asset_dependent, record.scaled[i++], weight);
  }

  std::vector<FlowSet> Take() { return std::move(sets_); }

 private:
  void Add(FlowKind kind, bool dependent, const Flows& flows, double weight) {
    if (flows.empty()) return;
    auto set = std::ranges::find_if(sets_, [&](const FlowSet& other) {
      return other.kind == kind && other.asset_dependent == dependent;
    });
    if (set == sets_.end()) set = sets_.insert(set, {kind, dependent});
    MergeInto(set->flows, flows, weight);
  }

  const ExpectedCashFlows& expectation_;
  std::vector<FlowSet> sets_;
};

}  // namespace

void Estimates::ExpectAccount(const Group& group, std::span<const Covered> fixed) {
  AccountFlows flows(expectation);
  payout = 0;
  for (const Crediting::Weighted& path : crediting.value().scenarios) {
    payout +=
        path.probability *
        flows.AddPath(group, {group, expectation, path.rates, actual_through, account_from, fixed},
                      path, actual_through);
  }
  expectation.SetAccount(flows.Take());
}

Estimates Estimates::After(const Group& group, const GroupState& state, Date joined_through) {
  Estimates estimates{.expectation = group.Expecting(
                          ChangesThrough(group.reestimates(), state.past_through, joined_through))};
  if (!group.terms.account || state.past_through >= group.terms.coverage_end) return estimates;
  estimates.crediting = group.CreditingWith(state.formula, state.past_through);
  estimates.account_from = state.account;
  estimates.actual_through = state.past_through;
  estimates.ExpectAccount(group);
  return estimates;
}

// Its premiums go into an account of their own, at the rates that are expected on its day.
Estimates Estimates::OfTranche(const Group& group, const GroupState& state,
                               const DatedTranche& tranche) {
  const Date eve = tranche.date.PlusDays(-1);
  Changes changes = ChangesThrough(group.reestimates(), eve, tranche.date);
  std::erase_if(changes, [&](const Dated<Reestimate>* change) {
    return change->date > eve && change->event != tranche.event;
  });
  Estimates own{.expectation = {group.terms.policy, tranche.estimates, tranche.event, group.market,
                                std::move(changes)}};
  if (!group.terms.account) return own;
  own.crediting =
      group.CreditingWith(ProjectFormula(group, {tranche.date, false}, &state, eve), eve);
  own.account_from = AccountPosition::EmptyOn(group.terms, eve);
  own.actual_through = eve;
  own.ExpectAccount(group);
  return own;
}

ExpectedCashFlows WithAccountFrom(const Group& group, ExpectedCashFlows expectation,
                                  const AccountPosition& from, const RatePath& rates) {
  AccountFlows flows(expectation);
  flows.AddPath(group, {group, expectation, rates, from.through, from}, {1, 1, rates},
                from.through);
  expectation.SetAccount(flows.Take());
  return expectation;
}

ExpectedCashFlows WithExpectedDecrements(const Group& group, ExpectedCashFlows expectation) {
  if (expectation.unscaled().empty()) return expectation;
  const RatePath any_rates(group.terms, {}, {}, group.market);
  const AccountPosition start = AccountPosition::AtStart(group.terms);
  AccountRoll roll(group, expectation, any_rates, start.through, start);
  roll.To(group.terms.coverage_end);
  AccountFlows flows(expectation);
  flows.AddScaled(roll.TakeRecord(), 1);
  expectation.SetAccount(flows.Take());
  return expectation;
}

}  // namespace accrete
