// Finds the events and the entries of one policy. Policies are no dimension of the journal: an
// entry has that of its event.
#pragma once

#include <functional>
#include <string_view>

#include "services/engine/event_source.h"

namespace accrete {

// The commits before it must be in the log.
void IndexPolicies(Overlay& store, const BookId& book, const Commit& commit);

// Each goes in the order of the log, from a place to the end of commit `last`, while `visit`
// returns true. With an earlier version's caches it reads the whole log. The events come with their
// reversals.
void ScanEventsOfPolicy(const EventSource& events, std::string_view policy, EventRef from,
                        uint64_t last, const std::function<bool(EventRef)>& visit);
void ScanEntriesOfPolicy(const EventSource& events, std::string_view policy, EntryRef from,
                         uint64_t last, const std::function<bool(EntryRef, const Entry&)>& visit);

}  // namespace accrete
