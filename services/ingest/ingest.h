// Loads event files into a store.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "accrete/v1/append.pb.h"
#include "ledger/log/store.h"
#include "services/ingest/event_files.h"
#include "services/support/progress.h"

namespace accrete {

struct IngestOptions {
  std::string sender;
  bool dry_run = false;
  Progress progress = [](std::string_view, uint64_t, uint64_t) {};
};

// Adds up the receipts of several batches, into one for each book.
class ReceiptSum {
 public:
  void Add(const v1::Receipt& receipt);
  [[nodiscard]] v1::AppendResponse Total() const;

 private:
  std::map<std::string, v1::Receipt> books_;
};

// A later batch can release the pending events of an earlier one. So if any were pending, this asks
// about them all again, through `resend`. They are duplicates by then, and nothing is stored.
v1::AppendResponse RecountPending(
    v1::AppendResponse total, EventFiles& files,
    const std::function<std::vector<v1::Receipt>(std::span<const WireEvent>)>& resend);

// Checks the files whole, and only then creates the store or writes to it. Should the machine fail
// between two batches, ingesting the same files again completes the work.
v1::AppendResponse Ingest(const std::filesystem::path& store, EventFiles& files,
                          const IngestOptions& options);

}  // namespace accrete
