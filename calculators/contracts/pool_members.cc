#include "calculators/contracts/pool_members.h"

#include <algorithm>
#include <memory>
#include <set>
#include <utility>

#include "calculators/contracts/estimates/estimates.h"
#include "calculators/contracts/pool_share.h"

namespace accrete {
namespace {

struct Member {
  std::shared_ptr<const LoadedGroup> group;
  // Of the cash that it has left out.
  Money unsettled;
};

// The net inflows that have counted by a day, less those that were paid. Arrears are no longer
// among the estimates, and a prepayment still is. With `passed`, only of what has done both.
Money Unsettled(const Member& member, Date through, bool passed = false) {
  Money sum = member.unsettled;
  for (const DayCash& day : member.group->cash) {
    if (passed && day.last_day() > through) continue;
    if (day.date <= through)
      sum += day.premiums - day.acquisition_costs - day.investment_components;
    if (day.paid_on <= through) sum -= day.settled;
  }
  return sum;
}

// What its account is expected to pay is left out, since that depends on the pool's projection.
void AddExpected(const Member& member, Valuation valuation, const Market& market, Flows& flows) {
  const ValidGroup& valid = member.group->valid;
  const Dated<Recognition>& terms = *valid.terms();
  if (terms.date > valuation.date) return;
  NeedsHistory::Unless(valid.loaded_after <= valuation.past_through());
  const ExpectedCashFlows expectation = WithExpectedDecrements(
      {terms, valid.events, {}, market, nullptr, {}},
      {terms, ChangesThrough(valid.events.reestimates, valuation.past_through()), market});
  const double sign = terms.cessions ? -1 : 1;
  MergeInto(flows, expectation.NetInflows(valuation.date), sign);
  const Date next = valuation.date.PlusDays(1);
  if (const Money unsettled = Unsettled(member, valuation.date); !unsettled.zero())
    MergeInto(flows, Flows{{next, market.Time(next), unsettled.value()}}, sign);
}

// At the end of a day, by what is dated up to then.
bool InCover(const ValidGroup& group, Date date) {
  Date end = group.terms()->coverage_end;
  for (const auto& change : DatedIn(std::span(group.events.reestimates), Date::Min(), date)) {
    if (const auto* tranche = std::get_if<Tranche>(&change))
      end = std::max(end, tranche->coverage_end);
    const auto* removal = std::get_if<Derecognition>(&change);
    if (removal != nullptr && removal->share == 1) end = std::min(end, change.date);
  }
  return date < end;
}

void AddShares(const ValidGroup& group, std::vector<StatedShare>& shares) {
  if (!group.DependsOnPool()) return;
  std::set<Date> days = {group.terms()->date, group.terms()->coverage_end};
  for (const auto& change : group.events.share_changes) days.insert(change.date);
  for (const Amendment& amendment : group.amendments) days.insert(amendment.when.date);
  for (const Dated<Reestimate>& change : group.events.reestimates) {
    if (!std::holds_alternative<EstimateUpdate>(change)) days.insert(change.date);
    if (const auto* tranche = std::get_if<Tranche>(&change)) days.insert(tranche->coverage_end);
  }
  double last = 0;
  for (const Date day : days) {
    const double share =
        InCover(group, day) ? StatedShareOn(group.TermsOn(day), group.events, day).value_or(0) : 0;
    if (share != std::exchange(last, share)) shares.push_back({day, group.events.group, share});
  }
}

}  // namespace

Pool::Members SummaryOf(PoolMembers members, const Pool::Forward& forward, const Market& market) {
  Pool::Members summary;
  const auto groups = std::make_shared<std::vector<Member>>();
  for (std::shared_ptr<const LoadedGroup>& member : members) {
    const auto& [group, cash] = *member;
    MergeInto(summary.cash, CashPaidIn(*group.terms(), group.events, cash, market));
    AddShares(group, summary.shares);
    const auto found =
        std::ranges::find(forward.unsettled, group.events.group, &Pool::Unsettled::group);
    groups->push_back(
        {std::move(member), found != forward.unsettled.end() ? found->amount : Money()});
  }
  std::ranges::stable_sort(summary.shares, {}, &StatedShare::date);
  summary.expected = [groups, &market](Valuation valuation) {
    Flows flows;
    for (const Member& member : *groups) AddExpected(member, valuation, market, flows);
    return flows;
  };
  summary.unsettled = [groups](Date date) {
    std::vector<Pool::Unsettled> all;
    for (const Member& member : *groups) {
      if (const Money amount = Unsettled(member, date, true); !amount.zero())
        all.push_back({member.group->valid.events.group, amount});
    }
    return all;
  };
  return summary;
}

}  // namespace accrete
