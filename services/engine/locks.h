// Locked periods. A lock binds later commits, and a reopening takes effect in its own.
#pragma once

#include <optional>

#include "services/engine/draft.h"

namespace accrete {

struct LockChange {
  // The last locked day while this commit is booked, and after it.
  std::optional<Date> during;
  std::optional<Date> after;
};

// Folds the locks and reopenings in force at a commit, in their order of arrival.
LockChange FoldLocks(const EventSource& events, uint64_t commit, std::optional<Date> before);

// The last day that was locked for an event as it arrived: by earlier commits, and not reopened
// ahead of it.
std::optional<Date> LockedAhead(const EventSource& events, EventRef event);

// Throws Refused if events dated up to `through` are pending, or a feed's totals disagree.
void RequireSettled(const Draft& draft, const Currency& currency, Date through, CauseIndex cause);

// Moves what is dated in the locked period to the first open day.
void Defer(Outcome& outcome, std::optional<Date> locked_through);

// Moves what earlier locks deferred back towards its own date, as far as is now open.
void UndoDeferrals(Draft& draft, std::optional<Date> locked_through, CauseIndex cause);

}  // namespace accrete
