#include "services/ingest/event_files.h"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "ledger/base/parallel.h"
#include "services/engine/checks/open_checks.h"

namespace accrete {
namespace {

struct Batch {
  std::string bytes;
  std::vector<Origin> origins;
  std::vector<WireEvent> events;
};

// Cuts the spool's frames into batches.
class Cutter {
 public:
  Cutter(const Spool& spool, BatchLimits limits, bool holds_locks_back)
      : spool_(spool), limits_(limits), holds_locks_back_(holds_locks_back) {}

  bool Next(std::string& batch) {
    batch.clear();
    for (size_t count = 0; HasMore();) {
      if (count >= limits_.events || batch.size() >= limits_.bytes) return true;
      const Frame frame = Frame::Take(rest_);
      const bool held = holds_locks_back_ && IsLockOrReopening(frame.payload);
      frame.AppendTo(held ? held_back_ : batch);
      count += held ? 0 : 1;
    }
    batch += std::exchange(held_back_, {});
    return !batch.empty();
  }

 private:
  bool HasMore() {
    if (rest_.empty() && next_chunk_ < spool_.chunks()) {
      spool_.ReadChunk(next_chunk_++, chunk_);
      rest_ = chunk_;
    }
    return !rest_.empty();
  }

  const Spool& spool_;
  BatchLimits limits_;
  bool holds_locks_back_;
  size_t next_chunk_ = 0;
  std::string chunk_;
  std::string_view rest_;
  std::string held_back_;
};

}  // namespace

bool EventFiles::IsOneBatch() const {
  return size_ <= options_.limits.events && spool_.end() <= options_.limits.bytes;
}

bool EventFiles::NeedsRehearsal() const {
  return !IsOneBatch() && (may_be_refused_ || nearly_full_);
}

IdentityFilters* EventFiles::filters() {
  constexpr uint64_t kFew = 512;
  return size_ > kFew ? &filters_ : nullptr;
}

void EventFiles::ForEachBatch(const std::function<void(std::span<const WireEvent>)>& take) {
  std::array<Batch, 2> batches;
  Cutter cutter(spool_, options_.limits, !IsOneBatch());
  const auto decode = [&](size_t slot) {
    auto& [bytes, origins, events] = batches[slot];
    origins.clear();
    events.clear();
    for (std::string_view rest = bytes; !rest.empty();) {
      const Frame frame = Frame::Take(rest);
      origins.push_back(frame.origin);
      events.emplace_back(frame.event);
    }
  };
  const auto hand_on = [&](size_t slot) {
    try {
      take(batches[slot].events);
    } catch (const Refused& refused) {
      for (const Refusal& refusal : refused.refusals())
        problems_.Add(batches[slot].origins.at(refusal.index), refusal.reason);
      problems_.Throw(paths_);
    }
  };
  Pipeline{batches.size(), [&](size_t slot) { return cutter.Next(batches[slot].bytes); }, decode,
           hand_on}
      .Run();
}

std::vector<std::string> EventFiles::Placed(const v1::AppendResponse& response) const {
  std::vector<std::string> warnings;
  // The warnings of each event, by its book, source and id.
  std::multimap<std::array<std::string_view, 3>, size_t> unplaced;
  for (const v1::Receipt& receipt : response.receipts()) {
    for (const std::string& warning : receipt.warnings()) {
      const v1::Finding* finding = FindingBehind(receipt, warning);
      if (finding != nullptr && finding->has_event())
        unplaced.insert({{receipt.basis().book(), finding->event().source(), finding->event().id()},
                         warnings.size()});
      warnings.push_back(warning);
    }
  }
  std::string frames;
  for (size_t chunk = 0; chunk < spool_.chunks() && !unplaced.empty(); ++chunk) {
    spool_.ReadChunk(chunk, frames);
    for (std::string_view rest = frames; !rest.empty();) {
      const Frame frame = Frame::Take(rest);
      const WireEvent event(frame.event);
      while (auto found = unplaced.extract({event.book, event.source, event.id}))
        warnings[found.mapped()].insert(0, PlaceOf(frame.origin, paths_) + ": ");
    }
  }
  return warnings;
}

}  // namespace accrete
