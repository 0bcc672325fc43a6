// Runs a book's log through the calculators again. Verifying, replaying, rebuilding and upgrading
// are all this one procedure.
#pragma once

#include "ledger/base/progress.h"
#include "ledger/log/commit_log.h"
#include "ledger/log/store.h"

namespace accrete {

// What this version's rules book beyond what commits of earlier rules stored.
struct Drift {
  Outcome outcome;
  // The first commit that comes out differently. 0 if none does, or if an upgrade has settled it.
  uint64_t from_commit = 0;
};

// Throws Damage unless a commit holds the hash of the one before, and has its rules or upgrades
// them.
void RequireToFollow(const BookId& book, const CommitHeader& previous, const CommitHeader& header);

// Builds the caches for commits 1 to `last` in `target`, checking the hash chain. A commit of this
// version's rules must come out as it is stored, or Damage names it.
enum class Replaying { kCachesOnly, kWithCopyOfLog };
Drift Replay(const CommitLog& log, uint64_t last, Store& target, Replaying what,
             const Progress& progress);

// The same, all in memory. `target` has the log, and none of the book's caches.
Drift ReplayInMemory(const CommitLog& log, uint64_t last, Overlay& target,
                     const Progress& progress);

// The same for the one commit after those that the caches know, whose pages `store` already has.
// Returns the hashes of its events' identities.
std::vector<uint64_t> ReplayNext(Overlay& store, const BookId& book, uint64_t number);

}  // namespace accrete
