#include "calculators/contracts/pool_share.h"

#include <algorithm>
#include <utility>

#include "calculators/contracts/methods/method.h"

namespace accrete {

std::optional<double> StatedShareOn(const Recognition& terms, const GroupEvents& events,
                                    Date date) {
  const bool mirrors = terms.policy.finance_method->mirrors;
  if (terms.asset_share || !(mirrors || (terms.model == Model::kVariableFee && terms.pool_share)))
    return std::nullopt;
  const Dated<ShareChange>* change = LatestOn(events.share_changes, date);
  if (change != nullptr && change->date >= terms.share_stated_on) return change->pool_share;
  return terms.account ? terms.pool_share : terms.pool_share.value_or(1);
}

Flows CashPaidIn(const Dated<Recognition>& terms, const GroupEvents& events,
                 std::span<const DayCash> cash, const Market& market) {
  Flows flows;
  const auto add = [&](Date date, Money amount) {
    date = std::max(date, terms.date);
    if (!amount.zero()) flows.push_back({date, market.Time(date), amount.value()});
  };
  const auto held = [&](Money amount) { return terms.cessions ? -amount : amount; };
  for (const Dated<Prepayment>& item : events.prepayments)
    add(item.date, item.impairs ? Money() : -item.amount);
  if (terms.acquired && terms.acquired->kind == Acquired::Kind::kTransfer)
    add(terms.date, held(terms.acquired->consideration));
  for (const DayCash& day : cash) add(day.paid_on, day.paid_in);
  for (const Dated<Reestimate>& change : events.reestimates) {
    const auto* removal = std::get_if<Derecognition>(&change);
    if (removal != nullptr && removal->reason == Derecognition::Reason::kTransferred)
      add(change.date, held(-removal->consideration));
  }
  return Merged(std::move(flows));
}

HeldItems::HeldItems(const Group& group, double asset_share, Date after, Date through)
    : pool_(group.pool_source), asset_share_(asset_share) {
  const Recognition& terms = group.terms;
  if (terms.asset_share) {
    FollowOwnCash(group, after, through);
  } else if (StatedShareOn(terms, group.events, through)) {
    FollowStatedShares(group, after, through);
  }
}

HeldItems HeldItems::AtRecognition(const Group& group) {
  const Date date = group.terms.date;
  if (!group.terms.asset_share) return {group, 0, date, date};
  const Flows cash = CashPaidIn(group.terms, group.events, group.cash, group.market);
  return {group, Sum(Between(cash, Date::Min(), date)), date, date};
}

void HeldItems::FollowStatedShares(const Group& group, Date after, Date through) {
  const auto hold_until = [&](Date until) {
    stretches_.push_back(
        {after, until, StatedShareOn(group.terms, group.events, after).value_or(0)});
    after = until;
  };
  for (const auto& change : DatedIn(std::span(group.events.share_changes), after, through))
    hold_until(change.date);
  hold_until(through);
  share_ = StatedShareOn(group.terms, group.events, through);
}

// The share changes whenever money moves in or out of the pool, whosever it is. While the group has
// taken out more than it has, it has no part.
void HeldItems::FollowOwnCash(const Group& group, Date after, Date through) {
  const PoolHistory& history = pool_->Load().history();
  const Flows all = CashPaidIn(group.terms, group.events, group.cash, group.market);
  const std::span<const Flow> own = Between(all, after, through);
  Flows days(own.begin(), own.end());
  MergeInto(days, history.MoneyMoved(PoolBasis::kFairValue, after, through), 0);
  if (days.empty() || days.back().date < through) days.push_back({through});
  const auto share_on = [&](Date date) {
    const double value = history.ValueOn(date, PoolBasis::kFairValue);
    return value < kLeastValue ? 0 : std::max(0.0, asset_share_) / value;
  };
  for (const Flow& day : days) {
    const Stretch& stretch = stretches_.emplace_back(Stretch{after, day.date, share_on(after)});
    asset_share_ +=
        stretch.share * pool_->Load().FairValueReturn(after, day.date).value() + day.amount;
    after = day.date;
  }
  share_ = share_on(through);
}

double HeldItems::PartOf(Money (Pool::*of)(Date, Date) const) const {
  double sum = 0;
  for (const auto& [after, through, share] : stretches_)
    sum += share * (pool_->Load().*of)(after, through).value();
  return sum;
}

}  // namespace accrete
