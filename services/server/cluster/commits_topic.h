// One partition of the commits topic: every change to the log of its books, write by write.
#pragma once

#include <optional>
#include <random>
#include <string>

#include "ledger/log/view.h"
#include "services/server/cluster/options.h"
#include "services/server/kafka/producer.h"
#include "services/server/kafka/reader.h"
#include "services/server/runtime/shutdown.h"

namespace accrete {

inline constexpr size_t kPieceBytes = 500'000;

// The cluster that wrote first to a commits topic, or nothing while it is empty. Throws Failure.
std::optional<std::string> ClusterOfTopic(const KafkaSettings& settings, const std::string& topic,
                                          int32_t partitions);

// The topic is not the one that a store has read or written.
class TopicReplaced : public Damage {
 public:
  TopicReplaced(const Partition& own, const std::string& sign);

  Partition partition;
};

// The position after a message of the topic.
FeedPosition PositionAfter(int64_t offset, std::string_view piece);

// It serves one thread at a time. After a Failure it must not be used again.
class CommitsPartition {
 public:
  // Fences whoever wrote to it before. Throws Failure.
  CommitsPartition(const KafkaSettings& settings, const ClusterOptions& options, int32_t partition,
                   const Shutdown& shutdown);

  [[nodiscard]] const Partition& partition() const { return partition_; }

  // Publishes the changes to the log among these, in one transaction, and returns the position
  // after it. Throws TopicReplaced if it would lie before `least`.
  FeedPosition Publish(const Overlay& changes, int64_t least);

 private:
  const std::string cluster_;
  const Partition partition_;
  Producer producer_;
  std::mt19937_64 random_{std::random_device()()};
};

// Puts the pieces of a partition together again.
class WriteAssembly {
 public:
  // The changes of a write, at its last piece. Throws Damage.
  std::optional<Overlay> Take(const std::string& cluster, const RdKafka::Message& message);

 private:
  std::string bytes_;
  uint32_t pieces_ = 0;
};

}  // namespace accrete
