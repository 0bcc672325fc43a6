// Which events are undone. An event is undone if it has a reversal that is not itself undone.
#pragma once

#include <map>

#include "services/engine/draft.h"

namespace accrete {

struct ReversalChange {
  bool reversed = false;
  CauseIndex cause = 0;
};

// Takes in the arriving reversals, and the arriving events that a reversal was waiting for.
// Returns the events, other than reversals, whose status that changes.
std::map<EventRef, ReversalChange> ApplyReversals(Draft& draft);

bool IsReversed(const View& view, const BookId& book, EventRef event);

}  // namespace accrete
