#include "services/engine/recalculation.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "services/engine/kept_pool.h"

namespace accrete {
namespace {

template <typename T>
void Include(std::vector<T>& names, const T& name) {
  if (std::ranges::find(names, name) == names.end()) names.push_back(name);
}

// Returns whether the event adds to the work of a group's scenarios.
bool CountScenarios(const ParsedEvent& parsed, Dependencies& of) {
  const uint64_t before = of.scenario_years();
  const auto raise = [](uint32_t& most, auto count) {
    most = std::max(most, static_cast<uint32_t>(count));
  };
  if (const auto* update = parsed.As<ScenarioUpdate>())
    raise(of.scenarios, update->scenarios.size());
  if (const auto* terms = parsed.As<Recognition>(); terms != nullptr && terms->account) {
    raise(of.scenarios, terms->account->scenarios.size());
    raise(of.years_of_cover,
          std::max(1, (MonthsBetween(parsed.date, terms->coverage_end) + 11) / 12));
  }
  return of.scenario_years() > before;
}

bool ChangesQuantity(const LotChange& change) {
  const LotEvent& event = change.event;
  return std::holds_alternative<Purchase>(event) || std::holds_alternative<Sale>(event) ||
         std::holds_alternative<UnitSplit>(event) || std::holds_alternative<Default>(event);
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
  if (subject.kind == kSecurityPrices || subject.kind == kSecuritySales)
    securities_[subject].Add(parsed.date, cause);
  if (subject.kind == kCloses) closes_.Add(parsed.date, cause);
  if (subject.kind == kManualEntry || subject.kind == kOldBalances)
    Dirty(subject).reached.Add(parsed.date, cause);
  if (subject.kind != kLot && subject.kind != kGroup) return;

  DirtySubject& dirty = Dirty(subject);
  dirty.described = true;
  dirty.reached.Add(parsed.date, cause);
  Describe(parsed, traits, dirty.dependencies);
  if (CountScenarios(parsed, dirty.dependencies) && ref.commit == draft_.commit()) {
    draft_.work.RequireRoomFor(dirty.dependencies.scenarios, dirty.dependencies.years_of_cover,
                               cause);
  }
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
  const bool followed = dependencies.depends_on_pool;
  // The new method may follow a pool.
  if (parsed.As<MethodChange>() != nullptr) dependencies.depends_on_pool = true;
  PoolId pool;
  if (const auto* purchase = parsed.As<Purchase>()) {
    const auto* bond = std::get_if<BondTerms>(&purchase->instrument);
    dependencies.floats = dependencies.floats || (bond != nullptr && !bond->index.empty());
    pool = purchase->pool;
    if (!purchase->security.empty()) {
      Include(dependencies.securities, purchase->security);
      JoinSecurity(draft_.store, draft_.book(), purchase->security, dependencies.subject);
    }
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
  if (!pool.empty()) {
    Include(dependencies.pools, pool);
    JoinPool(draft_.store, draft_.book(), pool, dependencies);
  }
  if (dependencies.depends_on_pool && (!followed || !pool.empty()))
    FollowPools(draft_.store, draft_.book(), dependencies);
}

const std::optional<CashTerms>& Recalculation::CashTermsOf(const GroupId& group) {
  return Dirty({Subject::Kind::kGroup, group.text()}).dependencies.cash_terms;
}

void Recalculation::Run(const BookTerms& terms, Horizons horizons) {
  using enum Subject::Kind;
  const std::vector<DatedRef> closes = ClosesAt(draft_.store, draft_.book(), draft_.commit());
  const Date last_close = closes.empty() ? Date::Min() : closes.back().date;
  PropagateSecurities();
  PropagateCash(last_close);
  std::vector<std::pair<DirtySubject*, Date>> due_lots;
  if (horizons.after > horizons.before) {
    ForEachDueLot(draft_, horizons.after,
                  [&](const Subject& lot, Date due) { due_lots.emplace_back(&Dirty(lot), due); });
  }
  const bool wide = !markets_.empty() || !closes_.empty() || horizons.after < horizons.before;
  const auto reach = [&](DirtySubject& dirty) {
    ReachByMarketsAndCloses(dirty, last_close, horizons);
  };
  if (wide) {
    HoldAll(horizons);
    for (auto& [subject, dirty] : subjects_) reach(dirty);
  }
  // What lies beyond the old horizon is no correction, so this cause is never shown.
  for (const auto& [lot, due] : due_lots) lot->reached.Add(due, 0);

  std::optional<Rerun> made;
  const auto rerun = [&]() -> Rerun& {
    return made ? *made : made.emplace(draft_, terms, closes, horizons);
  };
  const auto is_idle = [](const DirtySubject* dirty) { return !dirty->MustRun(); };
  std::vector<DirtySubject*> lots = Held(kLot, kLot);
  if (wide) {
    for (const auto& [pool, dates] : rerun().RunAllLots(lots, reach, FollowedPools()))
      pools_[pool].Add(dates);
  } else {
    std::erase_if(lots, is_idle);
    if (!lots.empty()) rerun().RunLots(lots);
  }
  PropagatePools(last_close, !wide);
  PropagateToReinsurers(last_close);
  std::vector<DirtySubject*> others = Held(kGroup, kSecuritySales);
  std::erase_if(others, is_idle);
  if (!others.empty()) rerun().RunOthers(others);
  if (made) cash_terms_changes_ = made->Finish();
}

std::vector<DirtySubject*> Recalculation::Held(Subject::Kind first, Subject::Kind last) {
  std::vector<DirtySubject*> held;
  for (auto at = subjects_.lower_bound({first}); at != subjects_.end() && at->first.kind <= last;
       ++at)
    held.push_back(&at->second);
  return held;
}

// What one lot holds decides what a later sale of its security takes from the others.
void Recalculation::PropagateSecurities() {
  using enum Subject::Kind;
  for (const DirtySubject* lot : Held(kLot, kLot)) {
    if (std::ranges::none_of(lot->lot_changes, ChangesQuantity)) continue;
    for (const SecurityId& security : lot->dependencies.securities) {
      const Subject sales{kSecuritySales, security.text()};
      const Date first = lot->reached.first();
      for (const DatedRef& sale :
           EventsOf(draft_.store, draft_.book(), sales, draft_.commit(), first.PlusDays(-1)))
        securities_[sales].Add(sale.date, lot->reached.CauseOf(sale.date));
    }
  }
  for (const auto& [subject, dates] : securities_) {
    const bool sold = subject.kind == kSecuritySales;
    if (sold) Dirty(subject).reached.Add(dates);
    for (const Subject& name :
         LotsOfSecurity(draft_.store, draft_.book(), SecurityId(subject.name))) {
      DirtySubject& lot = Dirty(name);
      const Dependencies& of = lot.dependencies;
      // Its own events may have moved its last day.
      const Date last = lot.described ? Date::Max() : std::max(of.end, of.last_event);
      for (DirtyDates* to : {&lot.reached, &lot.moving_pools})
        to->Add(dates, sold ? Date::Min() : of.start, last);
    }
  }
}

// Cash matters if a close has measured it, if it may settle an unpaid account, and to a pool.
void Recalculation::PropagateCash(Date last_close) {
  for (const auto& [group, dates] : cash_) {
    DirtySubject& dirty = Dirty({Subject::Kind::kGroup, group.text()});
    const Dependencies& of = dirty.dependencies;
    if (of.last_event == Date::Min()) continue;
    dirty.reached.Add(dates.all, Date::Min(), last_close);
    dirty.reached.Add(dates.investment_components, of.payable_from, Date::Max());
    if (of.pools.empty()) continue;
    // What is billed counts on another day than it is paid, and the pool expects the difference.
    if (!dirty.described && of.cash_terms && !of.cash_terms->premiums_billed &&
        !of.cash_terms->investment_components_billed && dates.all.first() >= of.start)
      dirty.rise = dates.rise;
    dirty.moving_pools.Add(dates.all);
  }
}

void Recalculation::HoldAll(Horizons horizons) {
  Date from = horizons.after < horizons.before ? horizons.after : Date::Max();
  if (!closes_.empty()) from = std::min(from, closes_.first());
  for (const auto& [market, dates] : markets_) from = std::min(from, dates.first());
  for (const Subject& lot : LotsSettledFrom(draft_.store, draft_.book(), from)) Dirty(lot);
  ScanDependencies(draft_.store, draft_.book(), Subject::Kind::kGroup, [&](Dependencies stored) {
    Subject subject = stored.subject;
    subjects_.try_emplace(subjects_.end(), std::move(subject), DirtySubject{std::move(stored)});
  });
}

void Recalculation::ReachByMarketsAndCloses(DirtySubject& dirty, Date last_close,
                                            Horizons horizons) const {
  const Dependencies& of = dirty.dependencies;
  for (const Subject& market : of.markets) {
    const auto published = markets_.find(market);
    if (published == markets_.end()) continue;
    // Between closes only events use a market, but for exchange rates and floating coupons. Those
    // of a security are not the lot's own.
    const Date latest =
        market.kind == Subject::Kind::kExchangeRate || of.floats || !of.securities.empty()
            ? Date::Max()
            : last_close;
    const Date last_use = std::max(of.last_event, std::min(of.end, latest));
    dirty.reached.Add(published->second, Date::Min(), last_use);
    dirty.moving_pools.Add(published->second, Date::Min(), std::max(of.end, last_use));
  }
  dirty.reached.Add(closes_, of.start, of.end.PlusDays(-1));
  if (of.subject.kind == Subject::Kind::kLot && horizons.after < std::min(horizons.before, of.end))
    dirty.reached.Add(horizons.after.PlusDays(1), withdrawal_.second);
}

std::set<PoolId> Recalculation::FollowedPools() const {
  std::set<PoolId> pools;
  for (const auto& [subject, dirty] : subjects_) {
    const Dependencies& of = dirty.dependencies;
    if (of.depends_on_pool) pools.insert(of.pools.begin(), of.pools.end());
  }
  return pools;
}

void Recalculation::PropagatePools(Date last_close, bool may_spare) {
  // A pool that anything but plain cash moves may rise by any amount.
  constexpr double kAnyRise = HUGE_VAL;
  std::map<PoolId, double> rises;
  for (const auto& [pool, dates] : pools_) rises[pool] = kAnyRise;
  for (const auto& [subject, dirty] : subjects_) {
    if (dirty.moving_pools.empty()) continue;
    AddMovedPools(dirty, pools_);
    double rise = kAnyRise;
    if (may_spare && dirty.rise) rise = *dirty.rise;
    for (const PoolId& pool : dirty.dependencies.pools) rises[pool] += rise;
  }
  for (const auto& [pool, dates] : pools_) {
    std::optional<bool> unchanged;
    for (const Subject& follower : FollowersOf(draft_.store, draft_.book(), pool)) {
      DirtySubject& group = Dirty(follower);
      const Dependencies& of = group.dependencies;
      if (!unchanged) {
        unchanged = KeptPool(draft_.book(), pool)
                        .Move(draft_.store, dates.first(), rises.at(pool), last_close);
      }
      group.Follow(dates, std::max(last_close, of.last_event),
                   *unchanged && of.last_event <= last_close && of.cash_terms &&
                       of.cash_terms->currency.empty());
    }
  }
}

void Recalculation::PropagateToReinsurers(Date last_close) {
  for (const auto& [subject, ceded] : subjects_) {
    if (ceded.reached.empty()) continue;
    for (const Subject& name : ceded.dependencies.reinsurers) {
      DirtySubject& reinsurer = Dirty(name);
      reinsurer.Follow(ceded.reached, std::max(last_close, reinsurer.dependencies.last_event),
                       ceded.spared);
    }
  }
}

}  // namespace accrete
