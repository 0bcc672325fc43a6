// Files of events, as JSON Lines, protobuf or tables: read and checked whole, then handed on in
// batches. Its three passes are event_reading.cc, event_checking.cc and event_files.cc.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "accrete/v1/append.pb.h"
#include "services/engine/draft.h"
#include "services/engine/identities.h"
#include "services/ingest/problems.h"
#include "services/ingest/tables/event_table.h"

namespace accrete {

struct BatchLimits {
  size_t events = 32'768;
  size_t bytes = size_t{16} << 20U;
};

struct FileOptions {
  TableOptions tables;
  // Every event must be of this book, and need not name it.
  std::string book;
  // Asked only if there is a table to read.
  std::function<TableSetting()> setting = [] { return TableSetting(); };
  BatchLimits limits;
};

class EventFiles {
 public:
  // Reads the files. Bad lines are reported by Check, together with the others.
  explicit EventFiles(std::vector<std::string> paths, FileOptions options = {});

  // Checks every event by itself, against the others, and against what `store` knows. Throws
  // BadLines.
  void Check(const View& store);

  [[nodiscard]] uint64_t size() const { return size_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  [[nodiscard]] bool IsOneBatch() const;
  // Whether a later batch could be refused, though Check passed.
  [[nodiscard]] bool NeedsRehearsal() const;
  // Null for so few events that looking each up is quicker than filling a filter.
  [[nodiscard]] IdentityFilters* filters();

  // Locks and reopenings come in the last batch, so that a lock does not bind its own file however
  // that is cut. If `take` throws Refused, the error names the lines. It may run on any thread.
  void ForEachBatch(const std::function<void(std::span<const WireEvent>)>& take);

  // Each warning of the receipts, after the file and line of its event if it has one here.
  [[nodiscard]] std::vector<std::string> Placed(const v1::AppendResponse& response) const;

 private:
  class Checker;

  template <typename Reader>
  void ReadEach(Reader& reader, uint64_t file);
  void ReadTable(uint64_t file);
  void Spill(std::string_view frames);

  std::vector<std::string> paths_;
  FileOptions options_;
  std::vector<std::string> warnings_;
  Spool spool_;
  uint64_t size_ = 0;
  std::vector<v1::Event> openings_;
  bool may_be_refused_ = false;
  bool nearly_full_ = false;
  Problems problems_;
  IdentityFilters filters_;
};

}  // namespace accrete
