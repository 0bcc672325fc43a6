#include "services/engine/stored_pools.h"

#include <algorithm>
#include <set>
#include <vector>

#include "ledger/base/parallel.h"
#include "services/engine/kept_lot.h"

namespace accrete {

const Pool& StoredPools::Source::Load() const {
  if (loaded_ == nullptr) loaded_ = &pools_.Load(name_, after_);
  return *loaded_;
}

std::span<const Growth> StoredPools::Source::BookYieldAt(Valuation valuation,
                                                         const CurveId& curve) const {
  const auto find = [&]() -> Yield {
    if (const std::optional<KeptPool> kept = pools_.KeptOf(name_); kept && valuation.closing) {
      if (auto table =
              pools_.known_.view().Find<std::vector<Growth>>(kept->YieldKey(valuation.date, curve)))
        return {std::move(*table), true};
    }
    return {Load().BookYield(valuation, curve).GrowthTable()};
  };
  return pools_.yields_.Get({name_, valuation, curve}, find).table;
}

void StoredPools::Source::RequireOneCurrency(Date through) const {
  if (loaded_ == nullptr && pools_.pools_.Find({name_, pools_.Shared(name_, after_)}) == nullptr) {
    const std::optional<KeptPool> kept = pools_.KeptOf(name_);
    if (kept && kept->HasCeilingFrom(pools_.known_.view(), through)) return;
  }
  Load().RequireOneCurrency(through);
}

// Null if its ceilings and yields are not kept, or do not apply.
std::optional<KeptPool> StoredPools::KeptOf(const Name& name) const {
  if (!known_.is_head || !name.second.empty()) return std::nullopt;
  return KeptPool(known_.book(), name.first);
}

void StoredPools::Expect(const Dependencies& group, Date after) {
  if (!group.depends_on_pool) return;
  for (const PoolId& pool : group.pools) {
    const Name name(pool, group.cash_terms ? group.cash_terms->currency : "");
    Date& earliest = expected_.try_emplace(name, after).first->second;
    earliest = std::min(earliest, after);
  }
}

void StoredPools::LoadExpected(Date unless_kept_at) const {
  const std::vector<std::pair<Name, Date>> all(expected_.begin(), expected_.end());
  InParallel(all.size(), [&](size_t i) {
    const auto& [name, after] = all[i];
    const std::optional<KeptPool> kept = KeptOf(name);
    if (!kept || !kept->HasCeilingFrom(known_.view(), unless_kept_at))
      static_cast<void>(Load(name, after));
  });
}

Date StoredPools::Shared(const Name& name, Date after) const {
  if (!known_.is_head) return Date::Min();
  const auto expected = expected_.find(name);
  return expected != expected_.end() ? std::min(after, expected->second) : after;
}

const Pool& StoredPools::Load(const Name& name, Date after) const {
  after = Shared(name, after);
  return pools_.Get({name, after}, [&] {
    const auto& [pool, currency] = name;
    Pool::Forward forward = KeptPool(known_.book(), pool).ForwardBy(known_.view(), after, currency);
    const Date since = forward.history.date;
    Lots lots = LotsOf(pool, since);
    Pool::Members members = SummaryOf(GroupsOf(name, {after, since}), forward, known_.market);
    return Pool(currency, std::move(lots), LoadPoolEvents(known_, pool), std::move(members),
                std::move(forward), known_.through, known_.market);
  });
}

void StoredPools::Offer(std::shared_ptr<const Lot> lot) const {
  const LotId name = lot->purchase().lot;
  static_cast<void>(lots_.Get(name, [&] { return std::move(lot); }));
}

std::shared_ptr<const StoredGroup> StoredPools::FindGroup(const GroupId& group, Date after) const {
  const auto* found = groups_.Find(group);
  return found != nullptr && (*found)->valid.loaded_after <= after ? *found : nullptr;
}

Lots StoredPools::LotsOf(const PoolId& pool, Date after) const {
  const std::vector<Subject> names =
      MembersOf(known_.view(), known_.book(), pool, Subject::Kind::kLot, after);
  Lots lots(names.size());
  InRanges(names.size(), 64, [&](size_t first, size_t end) {
    for (size_t i = first; i < end; ++i) {
      const LotId lot(names[i].name);
      const auto* offered = offered_ != nullptr ? offered_->lots_.Find(lot) : nullptr;
      lots[i] = offered != nullptr ? *offered : lots_.Get(lot, [&] {
        if (!known_.is_head) return KeptLot::AsKnown(known_, lot).Load(known_).lot;
        const Dependencies of = DependenciesOf(known_.view(), known_.book(), names[i]);
        return of.start <= known_.through ? KeptLot::In(of).Load(known_).lot : nullptr;
      });
    }
  });
  std::erase_if(lots, [&](const auto& lot) { return !lot || lot->purchase().pool != pool; });
  return lots;
}

PoolMembers StoredPools::GroupsOf(const Name& name, LeftOut left_out) const {
  const std::vector<Subject> names =
      MembersOf(known_.view(), known_.book(), name.first, Subject::Kind::kGroup);
  PoolMembers groups(names.size());
  InRanges(names.size(), 8, [&](size_t first, size_t end) {
    for (size_t i = first; i < end; ++i) {
      const GroupId group(names[i].name);
      std::shared_ptr<const StoredGroup> loaded = LoadGroup(known_, group, left_out);
      const Dated<Recognition>* terms = loaded->valid.terms();
      if (terms == nullptr || Name(terms->pool, terms->currency) != name) continue;
      if (NeedsEveryUpdate(*terms) && left_out.restated_by != Date::Min())
        loaded = LoadGroup(known_, group, {.passed_by = left_out.passed_by});
      static_cast<void>(groups_.Get(group, [&] { return loaded; }));
      groups[i] = std::move(loaded);
    }
  });
  std::erase(groups, nullptr);
  return groups;
}

void StoredPools::Keep(Overlay& store, std::span<const DatedRef> closes) const {
  const std::vector<std::pair<Name, Date>> all(expected_.begin(), expected_.end());
  std::vector<Overlay> changes(all.size(), Overlay(&store));
  InParallel(all.size(), [&](size_t i) {
    const Pool* pool = pools_.Find(all[i]);
    if (pool == nullptr) return;
    try {
      BringForward(all[i].first, *pool, closes, changes[i]);
      KeepCeilings(all[i].first, *pool, closes, changes[i]);
    } catch (const BadInput&) {
      return;  // Its groups say why, if it matters to them. It goes on from an earlier year.
    }
  });
  for (Overlay& change : changes) store.Absorb(std::move(change));
  yields_.ForEach([&](const auto& key, const Yield& yield) {
    const auto& [name, valuation, curve] = key;
    const std::optional<KeptPool> kept = KeptOf(name);
    if (kept && valuation.closing && !yield.kept)
      store.Put(kept->YieldKey(valuation.date, curve), Pack(yield.table));
  });
}

void StoredPools::BringForward(const Name& name, const Pool& pool, std::span<const DatedRef> closes,
                               Overlay& store) const {
  std::set<Date> year_ends;
  for (const DatedRef& close : closes) year_ends.insert(LastYearEnd(close.date));
  for (auto end = year_ends.upper_bound(pool.history().since()); end != year_ends.end(); ++end) {
    const Key key = KeptPool(known_.book(), name.first).ForwardKey(*end, name.second);
    if (!store.Get(key)) store.Put(key, Pack(pool.BroughtTo(*end)));
  }
}

void StoredPools::KeepCeilings(const Name& name, const Pool& pool, std::span<const DatedRef> closes,
                               Overlay& store) const {
  const std::optional<KeptPool> kept = KeptOf(name);
  if (!kept) return;
  Date from = std::max(pool.history().since().PlusDays(1), pool.first_purchase());
  for (const auto& [close, event] : DatedIn(closes, from.PlusDays(-1), known_.through)) {
    if (!store.Get(kept->CeilingKey(close))) {
      pool.RequireOneCurrency(close);
      store.Put(kept->CeilingKey(close),
                Pack(CashCeiling{from, close, pool.history().MostCash(from, close)}));
    }
    from = close.PlusDays(1);
  }
}

}  // namespace accrete
