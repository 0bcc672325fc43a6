#include "services/engine/recalculation.h"

#include <algorithm>
#include <utility>

namespace accrete {
namespace {

template <typename T>
void Include(std::vector<T>& names, const T& name) {
  if (std::ranges::find(names, name) == names.end()) names.push_back(name);
}

}  // namespace

void Recalculation::Take(const v1::Event& event, const ParsedEvent& parsed,
                         const EventTraits& traits, EventRef ref, bool in_force, CauseIndex cause) {
  using enum Subject::Kind;
  if (!in_force) withdrawal_ = std::max(withdrawal_, {parsed.date, cause});
  const Subject& subject = traits.subject;
  // Openings are indexed before the recalculation.
  if (subject.kind == kOpenings || parsed.AsHomeCash() != nullptr) return;
  IndexEvent(draft_.store, draft_.book(), subject, {parsed.date, ref}, draft_.commit(), in_force);
  if (subject.kind == kCurve || subject.kind == kExchangeRate || subject.kind == kIndex)
    markets_[subject].Add(parsed.date, cause);
  const Cash* cash = parsed.As<Cash>();
  const Date due = cash != nullptr ? cash->due.value_or(parsed.date) : parsed.date;
  if (subject.kind == kGroup || subject.kind == kPool)
    IndexInput(draft_.store, draft_.book(), event, traits, {parsed.date, ref},
               std::max(parsed.date, due), in_force);
  if (subject.kind == kPool) pools_[PoolId(subject.name)].Add(parsed.date, cause);
  if (subject.kind == kCloses) closes_.Add(parsed.date, cause);
  if (subject.kind == kManualEntry || subject.kind == kOldBalances)
    Dirty(subject).reached.Add(parsed.date, cause);
  if (subject.kind != kLot && subject.kind != kGroup) return;

  DirtySubject& dirty = Dirty(subject);
  dirty.described = true;
  dirty.reached.Add(parsed.date, cause);
  Describe(parsed, traits, dirty.dependencies);
  if (subject.kind == kLot)
    dirty.lot_changes.push_back(
        {{std::get<LotEvent>(parsed.payload), parsed.date, ref, parsed.currency}, in_force});
  dirty.reached.Add(due, cause);
  if (traits.pool_effect == PoolEffect::kMovesPool)
    dirty.moving_pools.Add(std::min(parsed.date, due), cause);
}

DirtySubject& Recalculation::Dirty(const Subject& subject) {
  const auto [found, added] = subjects_.try_emplace(subject);
  if (added) found->second.dependencies = DependenciesOf(draft_.store, draft_.book(), subject);
  return found->second;
}

void Recalculation::Describe(const ParsedEvent& parsed, const EventTraits& traits,
                             Dependencies& dependencies) {
  dependencies.last_event = std::max(dependencies.last_event, parsed.date);
  for (const Subject& market : traits.markets) Include(dependencies.markets, market);
  // The new method may follow a pool.
  if (parsed.As<MethodChange>() != nullptr) dependencies.depends_on_pool = true;
  PoolId pool;
  if (const auto* purchase = parsed.As<Purchase>()) {
    const auto* bond = std::get_if<BondTerms>(&purchase->instrument);
    dependencies.floats = dependencies.floats || (bond != nullptr && !bond->index.empty());
    pool = purchase->pool;
  } else if (const auto* terms = parsed.As<Recognition>()) {
    for (const Cession& cession : terms->cessions.value_or(std::vector<Cession>())) {
      Dependencies& ceded = Dirty({Subject::Kind::kGroup, cession.group.text()}).dependencies;
      Include(ceded.reinsurers, dependencies.subject);
      StoreDependencies(draft_.store, draft_.book(), ceded, ceded.settled_on);
    }
    pool = terms->pool;
    dependencies.depends_on_pool = dependencies.depends_on_pool || terms->DependsOnPool();
    if (terms->account)
      dependencies.payable_from = std::min(dependencies.payable_from, terms->coverage_end);
  }
  if (pool.empty()) return;
  Include(dependencies.pools, pool);
  JoinPool(draft_.store, draft_.book(), pool, dependencies);
}

const std::optional<CashTerms>& Recalculation::CashTermsOf(const GroupId& group) {
  return Dirty({Subject::Kind::kGroup, group.text()}).dependencies.cash_terms;
}

void Recalculation::Run(const BookTerms& terms, Horizons horizons) {
  const std::vector<DatedRef> closes = ClosesAt(draft_.store, draft_.book(), draft_.commit());
  const Date last_close = closes.empty() ? Date::Min() : closes.back().date;
  PropagateCash(last_close);
  PropagateMarketsAndCloses(last_close, horizons);
  PropagatePools(last_close);
  PropagateToReinsurers(last_close);
  if (horizons.after > horizons.before) {
    // What lies beyond the old horizon is no correction, so this cause is never shown.
    ForEachDueLot(draft_, horizons.after,
                  [&](const Subject& lot, Date due) { Dirty(lot).reached.Add(due, 0); });
  }
  std::vector<DirtySubject*> reached;
  for (auto& [subject, dirty] : subjects_) {
    if (!dirty.reached.empty()) reached.push_back(&dirty);
  }
  cash_terms_changes_ = Rerun(draft_, terms, closes, horizons, reached);
}

// Cash matters if a close has measured it, if it may settle an unpaid account, and to a pool.
void Recalculation::PropagateCash(Date last_close) {
  for (const auto& [group, dates] : cash_) {
    auto& [dependencies, described, reached, moving_pools, lot_changes] =
        Dirty({Subject::Kind::kGroup, group.text()});
    if (dependencies.last_event == Date::Min()) continue;
    reached.Add(dates.all, Date::Min(), last_close);
    reached.Add(dates.investment_components, dependencies.payable_from, Date::Max());
    if (!dependencies.pools.empty()) moving_pools.Add(dates.all);
  }
}

void Recalculation::PropagateMarketsAndCloses(Date last_close, Horizons horizons) {
  if (markets_.empty() && closes_.empty() && horizons.after >= horizons.before) return;
  Date from = horizons.after < horizons.before ? horizons.after : Date::Max();
  if (!closes_.empty()) from = std::min(from, closes_.first());
  for (const auto& [market, dates] : markets_) from = std::min(from, dates.first());
  ScanDependencies(draft_.store, draft_.book(), from, [&](Dependencies stored) {
    Subject subject = stored.subject;
    subjects_.try_emplace(subjects_.end(), std::move(subject), DirtySubject{std::move(stored)});
  });
  for (auto& [subject, dirty] : subjects_) {
    auto& [dependencies, described, reached, moving_pools, lot_changes] = dirty;
    for (const Subject& market : dependencies.markets) {
      const auto published = markets_.find(market);
      if (published == markets_.end()) continue;
      // Between closes only events use a market, but for exchange rates and floating coupons.
      const Date latest = market.kind == Subject::Kind::kExchangeRate || dependencies.floats
                              ? Date::Max()
                              : last_close;
      const Date last_use = std::max(dependencies.last_event, std::min(dependencies.end, latest));
      reached.Add(published->second, Date::Min(), last_use);
      moving_pools.Add(published->second, Date::Min(), std::max(dependencies.end, last_use));
    }
    reached.Add(closes_, dependencies.start, dependencies.end.PlusDays(-1));
    if (subject.kind == Subject::Kind::kLot &&
        horizons.after < std::min(horizons.before, dependencies.end)) {
      reached.Add(horizons.after.PlusDays(1), withdrawal_.second);
    }
  }
}

void Recalculation::PropagatePools(Date last_close) {
  for (const auto& [subject, dirty] : subjects_) {
    if (dirty.moving_pools.empty()) continue;
    for (const PoolId& pool : dirty.dependencies.pools) pools_[pool].Add(dirty.moving_pools);
  }
  for (const auto& [pool, dates] : pools_) {
    DropBroughtForward(draft_.store, draft_.book(), pool, dates.first());
    for (const Subject& member :
         MembersOf(draft_.store, draft_.book(), pool, Subject::Kind::kGroup)) {
      DirtySubject& group = Dirty(member);
      if (!group.dependencies.depends_on_pool) continue;
      group.reached.Add(dates, Date::Min(), std::max(last_close, group.dependencies.last_event));
    }
  }
}

void Recalculation::PropagateToReinsurers(Date last_close) {
  for (const auto& [subject, ceded] : subjects_) {
    if (ceded.reached.empty()) continue;
    for (const Subject& name : ceded.dependencies.reinsurers) {
      DirtySubject& reinsurer = Dirty(name);
      reinsurer.reached.Add(ceded.reached, Date::Min(),
                            std::max(last_close, reinsurer.dependencies.last_event));
    }
  }
}

}  // namespace accrete
