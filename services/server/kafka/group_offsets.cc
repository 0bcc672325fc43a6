#include "services/server/kafka/group_offsets.h"

#include <librdkafka/rdkafkacpp.h>

namespace accrete {

// They go each minute even if unchanged, since a commit may fail, and a group forgets old ones.
bool GroupOffsets::AreDue() const {
  const std::map<Partition, int64_t> offsets = watch_.Offsets();
  return !offsets.empty() && std::chrono::steady_clock::now() - committed_at_ >=
                                 std::chrono::seconds(offsets == committed_ ? 60 : 5);
}

void GroupOffsets::Commit(RdKafka::KafkaConsumer& consumer) {
  committed_ = watch_.Offsets();
  committed_at_ = std::chrono::steady_clock::now();
  std::vector<RdKafka::TopicPartition*> offsets;
  offsets.reserve(committed_.size());
  for (const auto& [partition, next] : committed_)
    offsets.push_back(RdKafka::TopicPartition::create(partition.first, partition.second, next));
  if (!offsets.empty()) consumer.commitAsync(offsets);
  RdKafka::TopicPartition::destroy(offsets);
}

void GroupOffsets::Run(const KafkaSettings& settings, const Shutdown& shutdown) {
  const auto consumer = settings.NewConsumer();
  for (; !shutdown.requested(); shutdown.Sleep(std::chrono::milliseconds(250))) {
    // This has the library log what failed.
    const std::unique_ptr<RdKafka::Message> ignored(consumer->consume(0));
    if (AreDue()) Commit(*consumer);
  }
}

}  // namespace accrete
