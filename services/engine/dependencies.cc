#include "services/engine/dependencies.h"

#include <algorithm>

namespace accrete {
namespace {

// The settled lots are kept by name, and listed by day.
Key SettledKey(const BookId& book, const Subject& lot) {
  return Key(Table::kSettledLots, book).Byte(0).Text(lot.name);
}
Key SettledDays(const BookId& book) { return Key(Table::kSettledLots, book).Byte(1); }

Key MembersKey(const BookId& book, const PoolId& pool, Subject::Kind kind) {
  return Key(Table::kPoolMembers, book).Text(pool.text()).Byte(static_cast<uint8_t>(kind));
}

// Beside its members of each kind.
Key FollowersKey(const BookId& book, const PoolId& pool) {
  return Key(Table::kPoolMembers, book).Text(pool.text()).Byte(UINT8_MAX);
}

Key SecurityKey(const BookId& book, const SecurityId& security) {
  return Key(Table::kPoolMembers, book).Text(security.text()).Byte(UINT8_MAX - 1);
}

Key KindKey(const BookId& book, Subject::Kind kind) {
  return Key(Table::kDependencies, book).Byte(static_cast<uint8_t>(kind));
}

Key PlaceOf(const BookId& book, const Subject& subject, Date settled_on) {
  return settled_on == Date::Max() ? KeyOf(Table::kDependencies, book, subject)
                                   : SettledKey(book, subject);
}

std::vector<Subject> SubjectsFrom(const View& view, const Key& list, Date from) {
  std::vector<Subject> subjects;
  view.Scan(list, Key(list).Day(from), [&](std::string_view, std::string_view bytes) {
    subjects.push_back(Unpack<Subject>(bytes));
    return true;
  });
  std::ranges::sort(subjects);
  return subjects;
}

}  // namespace

Dependencies DependenciesOf(const View& view, const BookId& book, const Subject& subject) {
  auto found = view.Find<Dependencies>(KeyOf(Table::kDependencies, book, subject));
  if (!found && subject.kind == Subject::Kind::kLot)
    found = view.Find<Dependencies>(SettledKey(book, subject));
  return found ? std::move(*found) : Dependencies{.subject = subject};
}

void StoreDependencies(Overlay& store, const BookId& book, const Dependencies& dependencies,
                       Date was_settled_on) {
  const Subject& subject = dependencies.subject;
  const Date settled_on = dependencies.settled_on;
  if (settled_on != was_settled_on) {
    store.Erase(PlaceOf(book, subject, was_settled_on));
    if (was_settled_on != Date::Max())
      store.Erase(SettledDays(book).Day(was_settled_on).Text(subject.name));
    if (settled_on != Date::Max())
      store.Put(SettledDays(book).Day(settled_on).Text(subject.name), Pack(subject));
    for (const PoolId& pool : dependencies.pools) {
      store.Erase(MembersKey(book, pool, subject.kind).Day(was_settled_on).Text(subject.name));
      JoinPool(store, book, pool, dependencies);
    }
  }
  store.Put(PlaceOf(book, subject, settled_on), Pack(dependencies));
}

void ScanDependencies(const View& view, const BookId& book, Subject::Kind kind,
                      const std::function<void(Dependencies)>& visit) {
  view.Scan(KindKey(book, kind), "", [&](std::string_view, std::string_view bytes) {
    visit(Unpack<Dependencies>(bytes));
    return true;
  });
}

std::vector<std::string> PackedDependenciesAfter(const View& view, const BookId& book,
                                                 const Subject& after, size_t count) {
  std::vector<std::string> records;
  records.reserve(count);
  view.Scan(KindKey(book, after.kind), KeyOf(Table::kDependencies, book, after).Byte(0),
            [&](std::string_view, std::string_view bytes) {
              records.emplace_back(bytes);
              return records.size() < count;
            });
  return records;
}

std::vector<Subject> LotsSettledFrom(const View& view, const BookId& book, Date from) {
  return SubjectsFrom(view, SettledDays(book), from);
}

void JoinPool(Overlay& store, const BookId& book, const PoolId& pool, const Dependencies& member) {
  const Subject& subject = member.subject;
  store.Put(MembersKey(book, pool, subject.kind).Day(member.settled_on).Text(subject.name),
            Pack(subject));
}

std::vector<Subject> MembersOf(const View& view, const BookId& book, const PoolId& pool,
                               Subject::Kind kind, Date after) {
  return SubjectsFrom(view, MembersKey(book, pool, kind), after.PlusDays(1));
}

void JoinSecurity(Overlay& store, const BookId& book, const SecurityId& security,
                  const Subject& lot) {
  store.Put(SecurityKey(book, security).Text(lot.name), Pack(lot));
}

std::vector<Subject> LotsOfSecurity(const View& view, const BookId& book,
                                    const SecurityId& security) {
  return view.All<Subject>(SecurityKey(book, security));
}

void FollowPools(Overlay& store, const BookId& book, const Dependencies& group) {
  for (const PoolId& pool : group.pools)
    store.Put(FollowersKey(book, pool).Text(group.subject.name), Pack(group.subject));
}

std::vector<Subject> FollowersOf(const View& view, const BookId& book, const PoolId& pool) {
  return view.All<Subject>(FollowersKey(book, pool));
}

}  // namespace accrete
