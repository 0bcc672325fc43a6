// Each group's cash by day, so that a close never rereads premiums.
//
// A commit writes its own totals. A close reads those of the commits that have cash of its days. If
// they are many, or a year ends, it folds them into one record a year.
#pragma once

#include <set>
#include <tuple>
#include <vector>

#include "calculators/contracts/terms/events.h"
#include "ledger/log/view.h"
#include "services/engine/known_book.h"

namespace accrete {

struct CashTotals {
  uint64_t commit = 0;
  std::vector<DayCash> days;
  // The commits that hold the events behind these totals.
  std::vector<uint64_t> event_commits;

  static auto Fields(auto& self) { return std::tie(self.commit, self.days, self.event_commits); }
};

void AddCashTotals(Overlay& store, const BookId& book, const GroupId& group, CashTotals totals);

// Notes the last day of any cash in a commit.
void NoteCashThrough(Overlay& store, const BookId& book, uint64_t commit, Date last_day);

struct CashByDay {
  std::vector<DayCash> days;
  // They came from many records.
  bool worth_folding = false;
};

// By date, as known at a commit, without what had both counted and been paid by the end of `after`.
CashByDay CashOf(const KnownBook& known, const GroupId& group, Date after);
// `commit` is the latest.
void FoldCash(Overlay& store, const BookId& book, const GroupId& group, uint64_t commit);

// Every commit that holds a cash event of the group.
std::set<uint64_t> CommitsWithCash(const View& view, const BookId& book, const GroupId& group);

}  // namespace accrete
