// What each subject posted up to each close, and its state there. They are stored by close, so that
// a close reads and writes one stretch of keys.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "services/engine/subject_index.h"

namespace accrete {

// The last period that a subject closed before a date, at one of `closes`.
std::optional<PeriodResult> PeriodBefore(const View& view, const BookId& book,
                                         const Subject& subject, std::span<const DatedRef> closes,
                                         Date date);

// With what was posted in it.
std::optional<PeriodResult> PeriodAt(const View& view, const BookId& book, const Subject& subject,
                                     Date close);

// Replaces a subject's periods that end at `closes`, and its open one unless it is known to have
// none. Returns what that changes.
Outcome ReplacePeriods(Overlay& store, const BookId& book, const Subject& subject,
                       std::span<const DatedRef> closes, std::vector<PeriodResult> periods,
                       bool may_be_open = true);

}  // namespace accrete
