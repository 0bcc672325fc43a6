// A lot or a group during one commit.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "services/engine/dirty_dates.h"
#include "services/engine/kept_lot.h"

namespace accrete {

struct DirtySubject {
  Dependencies dependencies;
  // Whether an event has added to them.
  bool described = false;
  DirtyDates reached;
  // Whether all of that leaves it as it is, so that it need not run.
  bool spared = false;
  // The changes that also change its pools.
  DirtyDates moving_pools;
  // As in DirtyCashDates, if those are all cash.
  std::optional<double> rise;
  std::vector<LotChange> lot_changes;

  [[nodiscard]] bool MustRun() const { return !reached.empty() && !spared; }
  // Takes in the changes of another subject, up to a day.
  void Follow(const DirtyDates& dates, Date through, bool without_effect) {
    spared = without_effect && !MustRun();
    reached.Add(dates, Date::Min(), through);
  }
};

// By subject.
using DirtySubjects = std::span<DirtySubject* const>;

}  // namespace accrete
