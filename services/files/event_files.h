// JSON Lines files of events: read and checked whole, then handed on in batches.
#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "ledger/log/view.h"
#include "services/engine/draft.h"
#include "services/files/spool.h"

namespace accrete {

struct BatchLimits {
  size_t events = 32'768;
  size_t bytes = size_t{16} << 20U;
};

// Has a line of "file:line: what is wrong; the mend" for each bad line of the input.
class BadLines : public BadInput {
 public:
  using BadInput::BadInput;
};

class EventFiles {
 public:
  // Reads the files. Bad lines are reported by Check, together with the others.
  explicit EventFiles(std::vector<std::string> paths, BatchLimits limits = {});

  // Checks every event by itself, against the others, and against what `store` knows.
  void Check(const View& store);

  [[nodiscard]] uint64_t size() const { return size_; }
  [[nodiscard]] bool IsOneBatch() const;
  // Whether a later batch could be refused, though Check passed.
  [[nodiscard]] bool NeedsRehearsal() const;

  // Locks and reopenings come in the last batch, so that a lock does not bind its own file however
  // that is cut. If `take` throws Refused, the error names the lines.
  void ForEachBatch(const std::function<void(std::span<const v1::Event* const>)>& take);

 private:
  void Read(uint64_t file);
  void ForEach(const std::function<void(const v1::Event&, Origin, uint64_t offset)>& visit);
  void CheckRepeats(std::vector<std::pair<size_t, uint64_t>> identities);
  void Report(Origin origin, std::string problem);
  void ThrowProblems();

  std::vector<std::string> paths_;
  BatchLimits limits_;
  Spool spool_;
  uint64_t size_ = 0;
  std::vector<v1::Event> openings_;
  bool moves_locks_ = false;
  bool nearly_full_ = false;
  std::map<Origin, std::string> problems_;
  uint64_t problem_count_ = 0;
};

}  // namespace accrete
