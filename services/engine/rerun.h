// Restarts each affected subject from its last close before the change, on all cores, and appends
// the difference from what it had posted.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>

#include "services/engine/dirty_subject.h"
#include "services/engine/subject_runner.h"

namespace accrete {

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

using MovedPools = std::map<PoolId, DirtyDates>;
void AddMovedPools(const DirtySubject& dirty, MovedPools& pools);

// The lots come first, since a pool reads their records. Each run updates the dependencies of those
// that must run. The result is in the order of the subjects, whatever the threads.
class Rerun {
 public:
  Rerun(Draft& draft, const BookTerms& terms, std::span<const DatedRef> closes, Horizons horizons);
  ~Rerun();
  Rerun(const Rerun&) = delete;
  Rerun& operator=(const Rerun&) = delete;

  void RunLots(DirtySubjects lots);
  // The same, with all other lots that are not settled, as far as `reach` finds them affected. It
  // is not called for `lots`. Groups may then ask about the `followed` pools.
  MovedPools RunAllLots(DirtySubjects lots, const std::function<void(DirtySubject&)>& reach,
                        std::set<PoolId> followed);
  void RunOthers(DirtySubjects others);
  std::map<GroupId, CashTermsChange> Finish();

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

// Calls `visit` for each lot that has a coupon due by a date, with the coupon's.
void ForEachDueLot(const Draft& draft, Date through,
                   const std::function<void(const Subject&, Date)>& visit);

}  // namespace accrete
