// Which partitions a feed reads, and from where. None is read before its position is checked.
#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "services/server/kafka/feed.h"
#include "services/server/kafka/intake.h"
#include "services/server/kafka/partition_order.h"
#include "services/server/kafka/witness.h"

namespace accrete {

// It serves one thread. The arguments must outlive it.
class FeedPartitions {
 public:
  FeedPartitions(const KafkaSettings& settings, const FeedOptions& options, TopicWatch& watch,
                 const Writer& writer, Metrics& metrics, Reader& reader);

  // Starts, checks and stops partitions. All that was read must have been stored. Throws Failure.
  void Tend();
  // Whether one is about to start, so that `Tend` should come round soon.
  [[nodiscard]] bool hurried() const { return hurried_; }

  // Whether a fetched message is one to store. It may be an old one, or come from a new leader.
  bool IsNew(const Partition& partition, int64_t offset, int32_t broker);
  // Moves on past a decoded message, or returns false if it is to be read again later.
  bool Take(const Received& received);
  void TakeEnd(const Partition& partition, int64_t offset);
  void TakeError(const Partition& partition, const RdKafka::Message& error);

  struct Changes {
    uint64_t term = 0;
    std::map<Partition, FeedPosition> positions;
  };
  // By shard, what is to be stored with the messages taken. Those must still exist.
  std::map<int32_t, Changes> TakeChanges();

 private:
  using Clock = std::chrono::steady_clock;
  enum class State { kUnchecked, kChecking, kReading, kAtLock, kStopped };
  struct Reading {
    FeedPosition position;
    State state = State::kUnchecked;
    bool changed = false;
    // It has had a message, an end or an error since it started.
    bool answered = false;
    int32_t broker = -1;
    Clock::time_point checked_at;
    // The last message taken, whose digest is still to be made.
    const Received* unmarked = nullptr;
  };

  void FollowOwnership();
  void Discover(const std::string& topic);
  void Begin(const Partition& partition, std::optional<FeedPosition> stored);
  void Tend(const Partition& partition, Reading& reading);
  void Hear(const Witness::Answer& answer);
  void Suspend(const Partition& partition, State state);
  void Stop(const Partition& partition, const std::string& what);
  void Drop(const std::function<bool(const Partition&)>& which);
  void EndIfAnyStopped();
  [[nodiscard]] uint64_t TermOf(const Partition& partition) const;
  bool MayTakeLock(const Partition& partition, int64_t offset);

  const FeedOptions& options_;
  TopicWatch& watch_;
  const Writer& writer_;
  const Ownership& ownership_;
  Metrics& metrics_;
  Reader& reader_;
  Witness witness_;
  // By shard: the term in which its partitions were found.
  std::vector<uint64_t> terms_;
  std::map<Partition, Reading> readings_;
  // Only on a lone server, by topic.
  std::map<std::string, PartitionOrder> orders_;
  std::map<std::string, std::string> unfit_;
  std::optional<Clock::time_point> first_stop_;
  Clock::time_point discover_at_;
  bool hurried_ = false;
};

}  // namespace accrete
