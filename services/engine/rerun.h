// Restarts each affected subject from its last close before the change, on all cores, and appends
// the difference from what it had posted.
#pragma once

#include <map>
#include <optional>
#include <span>

#include "services/engine/dirty_dates.h"
#include "services/engine/subject_runner.h"

namespace accrete {

// A subject during one commit.
struct DirtySubject {
  Dependencies dependencies;
  // Whether an event has added to them.
  bool described = false;
  DirtyDates reached;
  // The changes that also change its pools.
  DirtyDates moving_pools;
  std::vector<LotChange> lot_changes;
};

// A group now takes cash differently.
struct CashTermsChange {
  std::optional<CashTerms> before;
  CauseIndex cause = 0;
};

// The horizon is the date of the book's latest event, before and after this commit.
struct Horizons {
  Date before;
  Date after;
};

// Updates their dependencies. The result is in the order of `subjects`, whatever the threads.
std::map<GroupId, CashTermsChange> Rerun(Draft& draft, const BookTerms& terms,
                                         std::span<const DatedRef> closes, Horizons horizons,
                                         std::span<DirtySubject* const> subjects);

// Calls `visit` for each lot that has a coupon due by a date, with the coupon's.
void ForEachDueLot(const Draft& draft, Date through,
                   const std::function<void(const Subject&, Date)>& visit);

}  // namespace accrete
