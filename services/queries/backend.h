// A ledger as the command line sees it: a store on disk, or a server.
#pragma once

#include <filesystem>
#include <memory>

#include "services/queries/queries.h"

namespace accrete {

class Backend {
 public:
  virtual ~Backend() = default;

#define ACCRETE_DECLARE_ASK(Name) \
  virtual v1::Name##Response Ask(const v1::Name##Request& request) = 0;
  ACCRETE_QUERIES(ACCRETE_DECLARE_ASK)

  // Asks each book in turn.
  virtual v1::ConsolidateResponse Consolidate(const v1::ConsolidateRequest& request);
};

// Returns once a writer of the store has no commit under way that may have this time or an earlier.
void AwaitCommitsThrough(const std::filesystem::path& store, int64_t time_micros,
                         const Progress& progress);

// Reads the store as it is now, also beside a writer. `check` is as for WatchedView.
std::unique_ptr<Backend> OpenLocal(const std::filesystem::path& store,
                                   Progress progress = NoProgress,
                                   std::function<void()> check = nullptr);

}  // namespace accrete
