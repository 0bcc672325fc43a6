#include "services/engine/cash_totals.h"

#include <algorithm>
#include <map>
#include <utility>

#include "ledger/log/key.h"

namespace accrete {
namespace {

Key GroupKey(const BookId& book, const GroupId& group) {
  return Key(Table::kCashTotals, book).Text(group.text());
}

// The folded records have the place of commit 0. The last has no days, and says how far they go.
Key Folded(const Key& group) { return Key(group).Number(0); }
Key FoldedYear(const Key& group, int year) {
  return Folded(group).Index(static_cast<uint32_t>(year)).Number(0);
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

// Appends the days of the commits after one, up to another. Returns how many records had them.
size_t AddCommits(const View& view, const Key& group, uint64_t after, uint64_t last,
                  std::vector<DayCash>& days) {
  size_t added = 0;
  view.Scan(group, Key(group).Number(after + 1), [&](std::string_view, std::string_view bytes) {
    const auto totals = Unpack<CashTotals>(bytes);
    if (totals.commit > last) return false;
    days.insert(days.end(), totals.days.begin(), totals.days.end());
    ++added;
    return true;
  });
  return added;
}

}  // namespace

void AddCashTotals(Overlay& store, const BookId& book, const GroupId& group, CashTotals totals) {
  totals.days = ByDay(std::move(totals.days));
  store.Put(GroupKey(book, group).Number(totals.commit), Pack(totals));
}

CashByDay CashOf(const View& view, const BookId& book, const GroupId& group, uint64_t commit,
                 Date after) {
  constexpr size_t kWorthFolding = 4;
  const Key own = GroupKey(book, group);
  std::vector<DayCash> days;
  uint64_t folded = 0;
  view.Scan(Folded(own), FoldedYear(own, after.PlusDays(1).civil().year),
            [&](std::string_view, std::string_view bytes) {
              const auto year = Unpack<CashTotals>(bytes);
              days.insert(days.end(), year.days.begin(), year.days.end());
              folded = year.commit;
              return true;
            });
  if (folded > commit) {
    days.clear();
    folded = 0;
  }
  const size_t added = AddCommits(view, own, folded, commit, days);
  std::erase_if(days, [&](const DayCash& day) { return day.last_day() <= after; });
  days = ByDay(std::move(days));
  // A day whose cash was reversed must leave no trace, even in the last digit of a yield.
  std::erase_if(days, [](const DayCash& day) { return day.zero(); });
  return {std::move(days), added >= kWorthFolding};
}

void FoldCash(Overlay& store, const BookId& book, const GroupId& group, uint64_t commit) {
  const Key own = GroupKey(book, group);
  const auto folded = [&](int year) {
    return store.Find<CashTotals>(FoldedYear(own, year)).value_or(CashTotals());
  };
  std::vector<DayCash> days;
  AddCommits(store, own, folded(kNoYear).commit, commit, days);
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
