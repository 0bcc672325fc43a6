// The events that are pending now.
#pragma once

#include <functional>

#include "services/engine/draft.h"

namespace accrete {

// What holds up every event of a book that is not open.
inline constexpr std::string_view kUnopenedBook = "book";

// Stores what the draft changes in them, and notes those that it makes pending. Returns the change
// in their number.
int64_t RecordPending(Draft& draft);

// By arrival, from `from` on, while `visit` returns true.
void ScanPendingNow(const View& view, const BookId& book, EventRef from,
                    const std::function<bool(const Pending&)>& visit);
// The same from the first on, as known at any commit.
void ScanPendingAt(const EventSource& events, uint64_t commit,
                   const std::function<bool(const Pending&)>& visit);

}  // namespace accrete
