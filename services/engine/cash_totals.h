// Each group's cash by day, so that a close never rereads premiums.
//
// A commit writes its own totals and reads nothing. A run of the group folds them into one record.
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

// By date, as known at a commit.
std::vector<DayCash> CashOf(const View& view, const BookId& book, const GroupId& group,
                            uint64_t commit);
// The same, and leaves them as one record if they were several.
std::vector<DayCash> FoldCash(Overlay& store, const BookId& book, const GroupId& group,
                              uint64_t commit);

// Every commit that holds a cash event of the group.
std::set<uint64_t> CommitsWithCash(const View& view, const BookId& book, const GroupId& group);

}  // namespace accrete
