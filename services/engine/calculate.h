// What a batch of events does to a book. Every write, replay and dry run comes through here.
#pragma once

#include "services/engine/draft.h"

namespace accrete {

// Raised whenever the caches' records change, or what the screening suspects. See `accrete
// rebuild`.
inline constexpr uint32_t kCacheVersion = 7;

// Works out the outcome of the draft's arrivals, which are well-formed and already indexed by
// identity, and updates the engine's caches. Returns the book's new summary. Throws Refused.
BookSummary Calculate(Draft& draft, const BookSummary& previous);

// The number of pending events by the engine's caches.
uint64_t PendingCount(const View& view, const BookId& book);

// Adds the debits of an outcome to a summary. Throws Refused if the book is full.
void AddTurnover(const Outcome& outcome, uint64_t commit, BookSummary& summary);

// Updates every cache that follows from a commit as it is stored.
void Project(Overlay& store, const BookId& book, const Commit& commit);

// These are for a book that has commits, and the last two throw Failure. Only the calculators' own
// records have changed since the first version, so an earlier one's caches still answer any query
// that calculates nothing.
bool HasCurrentCaches(const View& view, const BookId& book);
void RequireCurrentCaches(const View& view, const BookId& book);
void RequireReadableCaches(const View& view, const BookId& book);

}  // namespace accrete
