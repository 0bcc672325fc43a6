// Tells the consumer group how far the topics are stored, so that Kafka's tools can show the lag.
// Nothing reads these offsets back.
#pragma once

#include <chrono>
#include <map>

#include "services/server/kafka/topic_watch.h"

namespace accrete {

// It serves one thread.
class GroupOffsets {
 public:
  // `watch` must outlive it.
  explicit GroupOffsets(const TopicWatch& watch) : watch_(watch) {}

  [[nodiscard]] bool AreDue() const;
  // It does not wait for the answer.
  void Commit(RdKafka::KafkaConsumer& consumer);

  // For a server that is no member of the group. Runs until a shutdown is requested.
  void Run(const KafkaSettings& settings, const Shutdown& shutdown);

 private:
  const TopicWatch& watch_;
  std::map<Partition, int64_t> committed_;
  std::chrono::steady_clock::time_point committed_at_;
};

}  // namespace accrete
