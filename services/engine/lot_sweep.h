// Passes over all of a book's lots on all cores, and holds only a few at a time.
#pragma once

#include <functional>

#include "services/engine/dirty_subject.h"

namespace accrete {

// Calls `work` for stretches of the lots that are `held` already, and of all others that are not
// settled, which go through `prepare` first. What it returns is called in turn, in the order of the
// lots' names.
void SweepLots(const View& view, const BookId& book, DirtySubjects held,
               const std::function<void(DirtySubject&)>& prepare,
               const std::function<std::function<void()>(DirtySubjects)>& work);

}  // namespace accrete
