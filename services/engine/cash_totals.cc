#include "services/engine/cash_totals.h"

#include <algorithm>
#include <utility>

#include "ledger/log/key.h"

namespace accrete {
namespace {

// The folded record has the place of commit 0.
constexpr uint64_t kFolded = 0;

Key GroupKey(const BookId& book, const GroupId& group) {
  return Key(Table::kCashTotals, book).Text(group.text());
}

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

// The totals up to a commit, and how many records had to be added to the folded one.
std::pair<std::vector<DayCash>, size_t> TotalsThrough(const View& view, const Key& group,
                                                      uint64_t commit) {
  CashTotals sum = view.Find<CashTotals>(Key(group).Number(kFolded)).value_or(CashTotals());
  if (sum.commit > commit) sum = {};
  size_t added = 0;
  view.Scan(group, Key(group).Number(sum.commit + 1),
            [&](std::string_view, std::string_view bytes) {
              const auto totals = Unpack<CashTotals>(bytes);
              if (totals.commit > commit) return false;
              sum.days.insert(sum.days.end(), totals.days.begin(), totals.days.end());
              ++added;
              return true;
            });
  return {ByDay(std::move(sum.days)), added};
}

}  // namespace

void AddCashTotals(Overlay& store, const BookId& book, const GroupId& group, CashTotals totals) {
  totals.days = ByDay(std::move(totals.days));
  store.Put(GroupKey(book, group).Number(totals.commit), Pack(totals));
}

std::vector<DayCash> CashOf(const View& view, const BookId& book, const GroupId& group,
                            uint64_t commit) {
  return TotalsThrough(view, GroupKey(book, group), commit).first;
}

std::vector<DayCash> FoldCash(Overlay& store, const BookId& book, const GroupId& group,
                              uint64_t commit) {
  constexpr size_t kWorthFolding = 8;
  auto [days, added] = TotalsThrough(store, GroupKey(book, group), commit);
  CashTotals sum{.commit = commit, .days = std::move(days)};
  if (added >= kWorthFolding) store.Put(GroupKey(book, group).Number(kFolded), Pack(sum));
  return std::move(sum.days);
}

std::set<uint64_t> CommitsWithCash(const View& view, const BookId& book, const GroupId& group) {
  std::set<uint64_t> commits;
  for (const CashTotals& totals : view.All<CashTotals>(GroupKey(book, group))) {
    commits.insert(totals.event_commits.begin(), totals.event_commits.end());
  }
  return commits;
}

}  // namespace accrete
