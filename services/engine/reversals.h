// Which events are undone. An event is undone if it has a reversal that is not itself undone.
#pragma once

#include <map>
#include <set>

#include "services/engine/approvals.h"

namespace accrete {

struct ReversalChange {
  bool reversed = false;
  CauseIndex cause = 0;
};

// Takes in the reversals that arrive or are approved, and the arriving events that a reversal was
// waiting for. Returns the events, other than reversals, whose status that changes.
std::map<EventRef, ReversalChange> ApplyReversals(Draft& draft, Approvals& approvals);

// At the latest commit.
bool IsReversed(const View& view, const BookId& book, EventRef event);
// At any commit, which takes longer.
bool WasReversed(const EventSource& events, EventRef event, uint64_t commit);

// Adds an event, its reversals up to a commit, and theirs.
void AddWithReversals(const EventSource& events, EventRef event, uint64_t commit,
                      std::set<EventRef>& to);

}  // namespace accrete
