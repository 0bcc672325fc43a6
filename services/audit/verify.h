// Proves that a store is what its events make it.
#pragma once

#include <string>
#include <vector>

#include "services/audit/replay.h"

namespace accrete {

// Commits that follow one another under one version of the rules.
struct CommitsUnder {
  uint32_t rules_version = 0;
  uint64_t first = 0;
  uint64_t last = 0;
};

struct Verified {
  BookId book;
  CommitHeader head;
  // The commits that have one of the hashes that the auditor kept.
  std::vector<uint64_t> kept_commits;
  // Above 0 if from this commit on, which has earlier rules, the journal is not what this version
  // books. The program cannot tell that from a forgery, so a person must look at the difference.
  uint64_t unconfirmed_from = 0;
  // Only those of this version's rules can be calculated again.
  std::vector<CommitsUnder> commits;
};

enum class Checking { kAll, kChainOnly };

// Checks each book's hash chain, replays its events against its journal, and rebuilds its caches
// against the stored ones. Each of `kept_hashes`, in hexadecimal, must be that of some commit.
// An empty `only` checks every book. Throws Damage, naming the first commit that differs. The chain
// alone can be checked under any rules, and without writing anything.
std::vector<Verified> Verify(const View& view, const BookId& only,
                             std::vector<std::string> kept_hashes, const Progress& progress,
                             Checking what = Checking::kAll);

// The tables of a book's caches.
std::vector<Table> CacheTables();

}  // namespace accrete
