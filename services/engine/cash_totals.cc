#include "services/engine/cash_totals.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "ledger/log/key.h"

namespace accrete {
namespace {

Key GroupKey(const BookId& book, const GroupId& group) {
  return Key(Table::kCashTotals, book).Text(group.text());
}

// No group has the empty name.
Key LastDays(const BookId& book) { return GroupKey(book, {}); }

// The folded records have the place of commit 0. The last has no days, and says how far they go.
Key FoldedYears(const Key& group) { return Key(group).Number(0); }
Key FoldedYear(const Key& group, int year) {
  return FoldedYears(group).Index(static_cast<uint32_t>(year)).Number(0);
}
constexpr int kNoYear = 9999;

std::vector<DayCash> ByDay(std::vector<DayCash> days) {
  if (!std::ranges::is_sorted(days, {}, &DayCash::key)) std::ranges::sort(days, {}, &DayCash::key);
  size_t count = 0;
  for (const DayCash& day : days) {
    if (count == 0 || days[count - 1].key() != day.key()) {
      days[count++] = day;
    } else {
      days[count - 1] += day;
    }
  }
  days.resize(count);
  return days;
}

// Appends the days of the commits after one, up to another. Returns how many records had them, and
// stops beyond the `most`.
size_t AddCommits(const View& view, const Key& group, uint64_t after, uint64_t last,
                  std::vector<DayCash>& days, size_t most = SIZE_MAX) {
  size_t added = 0;
  view.Scan(group, Key(group).Number(after + 1), [&](std::string_view, std::string_view bytes) {
    const auto totals = Unpack<CashTotals>(bytes);
    if (totals.commit > last) return false;
    days.insert(days.end(), totals.days.begin(), totals.days.end());
    return ++added <= most;
  });
  return added;
}

// Null if the commits that may have cash after the day hold too many of the group's records.
std::optional<CashByDay> FromRecentCommits(const KnownBook& known, const Key& group, Date after) {
  constexpr size_t kMostRecords = 32;
  const uint64_t first = known.first_with_cash.Get(after, [&] {
    uint64_t least = known.commit + 1;
    known.view().Scan(LastDays(known.book()), LastDays(known.book()).Day(after.PlusDays(1)),
                      [&](std::string_view, std::string_view bytes) {
                        least = std::min(least, Unpack<uint64_t>(bytes));
                        return true;
                      });
    return least;
  });
  CashByDay cash;
  if (AddCommits(known.view(), group, first - 1, known.commit, cash.days, kMostRecords) >
      kMostRecords)
    return std::nullopt;
  return cash;
}

CashByDay FromFoldedYears(const KnownBook& known, const Key& group, Date after) {
  constexpr size_t kWorthFolding = 4;
  CashByDay cash;
  uint64_t folded = 0;
  known.view().Scan(FoldedYears(group), FoldedYear(group, after.PlusDays(1).civil().year),
                    [&](std::string_view, std::string_view bytes) {
                      const auto year = Unpack<CashTotals>(bytes);
                      cash.days.insert(cash.days.end(), year.days.begin(), year.days.end());
                      folded = year.commit;
                      return true;
                    });
  if (folded > known.commit) {
    cash.days.clear();
    folded = 0;
  }
  cash.worth_folding =
      AddCommits(known.view(), group, folded, known.commit, cash.days) >= kWorthFolding;
  return cash;
}

}  // namespace

void AddCashTotals(Overlay& store, const BookId& book, const GroupId& group, CashTotals totals) {
  totals.days = ByDay(std::move(totals.days));
  store.Put(GroupKey(book, group).Number(totals.commit), Pack(totals));
}

void NoteCashThrough(Overlay& store, const BookId& book, uint64_t commit, Date last_day) {
  const Key key = LastDays(book).Day(last_day).Number(0);
  if (!store.Get(key)) store.Put(key, Pack(commit));
}

CashByDay CashOf(const KnownBook& known, const GroupId& group, Date after) {
  const Key own = GroupKey(known.book(), group);
  std::optional<CashByDay> cash;
  if (after != Date::Min()) cash = FromRecentCommits(known, own, after);
  if (!cash) cash = FromFoldedYears(known, own, after);
  std::erase_if(cash->days, [&](const DayCash& day) { return day.last_day() <= after; });
  cash->days = ByDay(std::move(cash->days));
  // A day whose cash was reversed must leave no trace, even in the last digit of a yield.
  std::erase_if(cash->days, [](const DayCash& day) { return day.zero(); });
  return std::move(*cash);
}

void FoldCash(Overlay& store, const BookId& book, const GroupId& group, uint64_t commit) {
  const Key own = GroupKey(book, group);
  const auto folded = [&](int year) {
    return store.Find<CashTotals>(FoldedYear(own, year)).value_or(CashTotals());
  };
  std::vector<DayCash> days;
  if (AddCommits(store, own, folded(kNoYear).commit, commit, days) == 0) return;
  std::map<int, std::vector<DayCash>> years;
  for (const DayCash& day : days) {
    const auto [year, added] = years.try_emplace(day.last_day().civil().year);
    if (added) year->second = folded(year->first).days;
    year->second.push_back(day);
  }
  for (auto& [year, all] : years)
    store.Put(FoldedYear(own, year), Pack(CashTotals{.days = ByDay(std::move(all))}));
  store.Put(FoldedYear(own, kNoYear), Pack(CashTotals{.commit = commit}));
}

std::set<uint64_t> CommitsWithCash(const View& view, const BookId& book, const GroupId& group) {
  std::set<uint64_t> commits;
  for (const CashTotals& totals : view.All<CashTotals>(GroupKey(book, group))) {
    commits.insert(totals.event_commits.begin(), totals.event_commits.end());
  }
  return commits;
}

}  // namespace accrete
