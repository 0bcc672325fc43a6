// The events that are pending now.
#pragma once

#include <functional>

#include "services/engine/draft.h"

namespace accrete {

// Stores what the draft changes in them. Returns the change in their number.
int64_t RecordPending(Draft& draft);

// By arrival, from `from` on, while `visit` returns true.
void ScanPendingNow(const View& view, const BookId& book, EventRef from,
                    const std::function<bool(const Pending&)>& visit);

}  // namespace accrete
