// Keeps a book's events in order on a lone server, when their topic has gained partitions and the
// book's key has so moved from one to another. Kafka orders only each partition by itself.
#pragma once

#include <cstdint>
#include <map>
#include <optional>

namespace accrete {

// For one topic. `Offsets` are by partition.
class PartitionOrder {
 public:
  using Offsets = std::map<int32_t, int64_t>;

  // A partition that was read before, or that starts now.
  void Begin(int32_t partition, int64_t next);
  // All before `next` is taken. A timestamp is that of a message which has come, taken or not.
  void Advance(int32_t partition, int64_t next) { read_.at(partition).next = next; }
  void See(int32_t partition, int64_t timestamp) { read_.at(partition).timestamp = timestamp; }

  // A new partition waits until the others have been read to the ends that they had when it was
  // first asked about.
  bool MayBegin(int32_t partition, const Offsets& ends);

  // A lock waits until each other partition has been read to the end that it had once the lock was
  // there, or has come to a later message. So of two locks, the earlier goes first.
  bool MayTakeLock(int32_t partition, int64_t offset, const Offsets& ends);

 private:
  struct Progress {
    int64_t next = 0;
    int64_t timestamp = INT64_MIN;
    // What its lock waits for.
    std::optional<Offsets> awaited;
  };

  std::map<int32_t, Progress> read_;
  std::map<int32_t, Offsets> waiting_;
};

}  // namespace accrete
