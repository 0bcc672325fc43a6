// Proves that a store is what its events make it.
#pragma once

#include <string>
#include <vector>

#include "services/audit/replay.h"

namespace accrete {

struct Verified {
  BookId book;
  CommitHeader head;
  // The commits that have one of the hashes that the auditor kept.
  std::vector<uint64_t> kept_commits;
  // Above 0 if from this commit on, which has earlier rules, the journal is not what this version
  // books. The program cannot tell that from a forgery, so a person must look at the difference.
  uint64_t unconfirmed_from = 0;
};

// Checks each book's hash chain, replays its events against its journal, and rebuilds its caches
// against the stored ones. Each of `kept_hashes`, in hexadecimal, must be that of some commit.
// An empty `only` checks every book. Throws Damage, naming the first commit that differs.
std::vector<Verified> Verify(const View& view, const BookId& only,
                             std::vector<std::string> kept_hashes, const Progress& progress);

// The tables of a book's caches.
std::vector<Table> CacheTables();

}  // namespace accrete
