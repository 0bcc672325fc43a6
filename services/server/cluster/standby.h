// Follows the partitions of the commits topic that this node does not write, so that its store is
// up to date when it is given one.
#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <string>
#include <vector>

#include "services/server/cluster/sharing.h"

namespace accrete {

class Standby {
 public:
  // The arguments must outlive it.
  Standby(const ClusterOptions& options, int32_t shards, const Shutdown& shutdown);

  // Needs a thread, and runs until a shutdown is requested. Throws Damage.
  void Run(const KafkaSettings& settings, Writer& writer, Metrics& metrics);

  // Any thread may use these two. The first is true once each partition has been followed to its
  // end, or none has moved for a while.
  [[nodiscard]] bool HasCaughtUp() const;
  // Returns the next offset, once the topic is known to be the store's own and all before `next` is
  // stored. Throws Failure if that is held up, or is no longer `wanted`.
  int64_t Await(int32_t shard, int64_t next, const std::function<bool()>& wanted) const;

 private:
  using Clock = std::chrono::steady_clock;
  class Following;

  struct Progress {
    // Negative unless the partition is being followed, and has been found to be the store's own.
    int64_t next = -1;
    bool reached_end = false;
    std::string trouble;
  };

  void Note(int32_t shard, const std::function<void(Progress&)>& change);

  const ClusterOptions& options_;
  const Shutdown& shutdown_;
  mutable std::mutex mutex_;
  mutable std::condition_variable changed_;
  std::vector<Progress> progress_;
  Clock::time_point moved_at_ = Clock::now();
};

}  // namespace accrete
