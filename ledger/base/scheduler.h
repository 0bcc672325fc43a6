// What parallel.cc needs of the threads below it. scheduler/ has two ways to give it, and each
// also defines Isolated and ThreadLimit.
#pragma once

#include <functional>
#include <optional>

#include "ledger/base/parallel.h"

namespace accrete {

// `task` does not throw.
void ScheduleEach(size_t count, const std::function<void(size_t)>& task);

// As Pipeline, with at most `slots` items under way. `first` gives an item's slot, or nothing at
// the end. Only `third` throws, which ends it.
void ScheduleStages(size_t slots, const std::function<std::optional<size_t>()>& first,
                    const std::function<void(size_t)>& second,
                    const std::function<void(size_t)>& third);

}  // namespace accrete
