// Each group's cash by day, so that a close never rereads premiums.
//
// A commit writes its own totals and reads nothing. A run of the group folds them into one record
// a year.
#pragma once

#include <set>
#include <tuple>
#include <vector>

#include "calculators/contracts/terms/events.h"
#include "ledger/log/view.h"

namespace accrete {

struct CashTotals {
  uint64_t commit = 0;
  std::vector<DayCash> days;
  // The commits that hold the events behind these totals.
  std::vector<uint64_t> event_commits;

  static auto Fields(auto& self) { return std::tie(self.commit, self.days, self.event_commits); }
};

void AddCashTotals(Overlay& store, const BookId& book, const GroupId& group, CashTotals totals);

struct CashByDay {
  std::vector<DayCash> days;
  // They came from many records.
  bool worth_folding = false;
};

// By date, as known at a commit, without what had both counted and been paid by the end of `after`.
CashByDay CashOf(const View& view, const BookId& book, const GroupId& group, uint64_t commit,
                 Date after);
// `commit` is the latest.
void FoldCash(Overlay& store, const BookId& book, const GroupId& group, uint64_t commit);

// Every commit that holds a cash event of the group.
std::set<uint64_t> CommitsWithCash(const View& view, const BookId& book, const GroupId& group);

}  // namespace accrete
