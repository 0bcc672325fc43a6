// Loads event files into a store.
#pragma once

#include <filesystem>
#include <string>

#include "accrete/v1/append.pb.h"
#include "ledger/base/progress.h"
#include "ledger/log/store.h"
#include "services/engine/work_limit.h"
#include "services/ingest/receipts.h"

namespace accrete {

struct IngestOptions {
  std::string sender;
  bool dry_run = false;
  Progress progress = [](std::string_view, uint64_t, uint64_t) {};
  // Refuses files that draw any warning.
  bool strict = false;
  uint64_t work_limit = kUsualWorkLimit;
};

// Checks the files whole, and only then creates the store or writes to it. Should the machine fail
// between two batches, ingesting the same files again completes the work.
v1::AppendResponse Ingest(const std::filesystem::path& store, EventFiles& files,
                          const IngestOptions& options);

}  // namespace accrete
