#include "services/server/kafka/partition_order.h"

#include <algorithm>
#include <utility>

namespace accrete {

void PartitionOrder::Begin(int32_t partition, int64_t next) {
  // It starts again, so an end that was awaited may be one that it no longer has.
  if (read_.contains(partition)) {
    waiting_.clear();
    for (auto& [other, progress] : read_) progress.awaited.reset();
  }
  read_[partition] = {.next = next};
  waiting_.erase(partition);
}

bool PartitionOrder::MayBegin(int32_t partition, const Offsets& ends) {
  if (!waiting_.contains(partition)) {
    if (!ends.contains(partition)) return false;
    Offsets& awaited = waiting_[partition];
    for (const auto& [other, end] : ends) {
      if (read_.contains(other)) awaited[other] = end;
    }
  }
  return std::ranges::all_of(waiting_.at(partition), [&](const auto& end) {
    return read_.at(end.first).next >= end.second;
  });
}

bool PartitionOrder::MayTakeLock(int32_t partition, int64_t offset, const Offsets& ends) {
  if (read_.size() == 1) return true;
  Progress& own = read_.at(partition);
  if (!own.awaited || own.awaited->at(partition) <= offset) {
    if (!ends.contains(partition) || ends.at(partition) <= offset) return false;
    own.awaited = ends;
  }
  return std::ranges::all_of(*own.awaited, [&](const auto& end) {
    const auto other = read_.find(end.first);
    return other == read_.end() || other->second.next >= end.second ||
           std::pair(other->second.timestamp, other->first) >= std::pair(own.timestamp, partition);
  });
}

}  // namespace accrete
