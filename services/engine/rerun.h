// Restarts each affected subject from its last close before the change, on all cores, and appends
// the difference from what it had posted.
#pragma once

#include <map>
#include <optional>
#include <span>

#include "services/engine/inputs.h"
#include "services/engine/touches.h"

namespace accrete {

// A subject during one commit.
struct Tracked {
  Profile profile;
  // Whether an event has added to the profile.
  bool described = false;
  Touches reached;
  // The changes that also change its pools.
  Touches moving_pools;
};

// A group now takes cash differently.
struct StandingChange {
  std::optional<GroupStanding> before;
  CauseIndex cause = 0;
};

// The horizon is the date of the book's latest event, before and after this commit.
struct Horizons {
  Date before;
  Date after;
};

// Updates the profiles. The result is in the order of `subjects`, whatever the threads.
std::map<GroupId, StandingChange> Rerun(Draft& draft, const BookTerms& terms,
                                        std::span<const Close> closes, Horizons horizons,
                                        std::span<Tracked* const> subjects);

// Calls `visit` for each lot that has a coupon due by a date, with the coupon's.
void ForEachDueLot(const Draft& draft, Date through,
                   const std::function<void(const Subject&, Date)>& visit);

}  // namespace accrete
