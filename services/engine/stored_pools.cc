#include "services/engine/stored_pools.h"

#include <algorithm>
#include <set>
#include <vector>

#include "ledger/base/parallel.h"
#include "services/engine/kept_lot.h"

namespace accrete {
namespace {

// Then come the day and the currency.
Key ForwardKey(const BookId& book, const PoolId& pool) {
  return Key(Table::kPoolsForward, book).Text(pool.text());
}

Date LastYearEnd(Date date) { return Date(date.PlusDays(1).civil().year, 1, 1).PlusDays(-1); }

}  // namespace

void DropBroughtForward(Overlay& store, const BookId& book, const PoolId& pool, Date from) {
  std::vector<std::string> keys;
  store.Scan(ForwardKey(book, pool), ForwardKey(book, pool).Day(from),
             [&](std::string_view key, std::string_view) {
               keys.emplace_back(key);
               return true;
             });
  for (const std::string& key : keys) store.Erase(key);
}

void StoredPools::Expect(const Dependencies& group, Date after) {
  if (!group.depends_on_pool) return;
  for (const PoolId& pool : group.pools) {
    const Name name(pool, group.cash_terms ? group.cash_terms->currency : "");
    Date& earliest = expected_.try_emplace(name, after).first->second;
    earliest = std::min(earliest, after);
  }
}

void StoredPools::LoadExpected() const {
  const std::vector<std::pair<Name, Date>> all(expected_.begin(), expected_.end());
  InParallel(all.size(), [&](size_t i) {
    const auto& [name, after] = all[i];
    static_cast<void>(Load(name.first, name.second, after));
  });
}

const Pool& StoredPools::Load(const PoolId& pool, const std::string& currency, Date after) const {
  const Name name(pool, currency);
  if (const auto expected = expected_.find(name); expected != expected_.end())
    after = std::min(after, expected->second);
  if (!known_.is_head) after = Date::Min();
  return pools_.Get({name, after}, [&] {
    Pool::Forward forward = ForwardOf(name, after);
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

Pool::Forward StoredPools::ForwardOf(const Name& name, Date after) const {
  const Key prefix = ForwardKey(known_.book(), name.first);
  if (after == Date::Min()) return {};
  if (auto usual =
          known_.view().Find<Pool::Forward>(Key(prefix).Day(LastYearEnd(after)).Text(name.second)))
    return std::move(*usual);
  Pool::Forward latest;
  known_.view().Scan(prefix, "", [&](std::string_view key, std::string_view bytes) {
    auto forward = Unpack<Pool::Forward>(bytes);
    const Date date = forward.history.date;
    if (date <= after && key == Key(prefix).Day(date).Text(name.second))
      latest = std::move(forward);
    return date <= after;
  });
  return latest;
}

Lots StoredPools::LotsOf(const PoolId& pool, Date after) const {
  const std::vector<Subject> names =
      MembersOf(known_.view(), known_.book(), pool, Subject::Kind::kLot, after);
  Lots lots(names.size());
  InRanges(names.size(), 64, [&](size_t first, size_t end) {
    for (size_t i = first; i < end; ++i) {
      const LotId lot(names[i].name);
      lots[i] = lots_.Get(lot, [&] {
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

void StoredPools::BringForward(Overlay& store, std::span<const DatedRef> closes) const {
  std::set<Date> year_ends;
  for (const DatedRef& close : closes) year_ends.insert(LastYearEnd(close.date));
  const std::vector<std::pair<Name, Date>> all(expected_.begin(), expected_.end());
  std::vector<Overlay> changes(all.size());
  InParallel(all.size(), [&](size_t i) {
    const auto& [name, after] = all[i];
    const Pool& pool = Load(name.first, name.second, after);
    for (auto end = year_ends.upper_bound(pool.history().since()); end != year_ends.end(); ++end) {
      const Key key = ForwardKey(known_.book(), name.first).Day(*end).Text(name.second);
      try {
        if (!store.Get(key)) changes[i].Put(key, Pack(pool.BroughtTo(*end)));
      } catch (const BadInput&) {
        return;  // Its groups say why, if it matters to them. It goes on from an earlier year.
      }
    }
  });
  for (Overlay& change : changes) store.Absorb(std::move(change));
}

}  // namespace accrete
