// Runs the subjects that a commit affects on all cores, and appends what changes in their postings.
#pragma once

#include <map>
#include <memory>
#include <set>
#include <span>

#include "services/engine/rerun_task.h"

namespace accrete {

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

}  // namespace accrete
