// The events that wait now.
#pragma once

#include <functional>

#include "services/engine/draft.h"

namespace accrete {

// Stores the draft's changes of waits. Returns the change in the number of pending events.
int64_t RecordWaits(Draft& draft);

// By arrival, from `from` on, while `visit` returns true.
void ScanWaits(const View& view, const BookId& book, EventRef from,
               const std::function<bool(const Wait&)>& visit);

}  // namespace accrete
