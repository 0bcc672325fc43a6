#include "services/server/kafka/reader.h"

#include <fmt/core.h>

#include <utility>

#include "ledger/log/sha256.h"
#include "services/server/runtime/log.h"

namespace accrete {

std::string DigestOfMessage(int64_t timestamp, std::string_view key, std::string_view value) {
  constexpr size_t kDigestBytes = 8;
  return Sha256()
      .Add(fmt::format("{} {} ", timestamp, key.size()))
      .Add(key)
      .Add(value)
      .Finish()
      .substr(0, kDigestBytes);
}

std::string_view ValueOf(const RdKafka::Message& message) {
  return {static_cast<const char*>(message.payload()), message.len()};
}

void Reader::Start(const Partition& partition, int64_t offset) {
  Stop(partition);
  const std::unique_ptr<RdKafka::TopicPartition> start(
      RdKafka::TopicPartition::create(partition.first, partition.second, offset));
  if (const std::unique_ptr<RdKafka::Error> error{consumer_->incremental_assign({start.get()})})
    throw Failure(fmt::format("cannot read topic {}: {}", partition.first, error->str()));
  read_.insert(partition);
}

void Reader::Stop(const Partition& partition) {
  if (read_.erase(partition) == 0) return;
  const std::unique_ptr<RdKafka::TopicPartition> own(
      RdKafka::TopicPartition::create(partition.first, partition.second));
  if (const std::unique_ptr<RdKafka::Error> error{consumer_->incremental_unassign({own.get()})})
    throw Failure(fmt::format("cannot let go of topic {}: {}", partition.first, error->str()));
}

std::unique_ptr<RdKafka::Message> Reader::Next(int milliseconds) {
  while (true) {
    std::unique_ptr<RdKafka::Message> message(consumer_->consume(std::exchange(milliseconds, 0)));
    const RdKafka::ErrorCode error = message->err();
    if (error == RdKafka::ERR__TIMED_OUT) return nullptr;
    if (error == RdKafka::ERR__FATAL) throw Failure("cannot read from Kafka: " + message->errstr());
    if (Reads(PartitionOf(*message))) return message;
    if (error == RdKafka::ERR_NO_ERROR || error == RdKafka::ERR__PARTITION_EOF) continue;
    if (std::exchange(last_error_, message->errstr()) != message->errstr())
      LogLine(Level::kWarning, "kafka", {{"detail", last_error_}});
  }
}

std::optional<int64_t> Reader::StartOf(const Partition& partition) const {
  const std::unique_ptr<RdKafka::TopicPartition> start(RdKafka::TopicPartition::create(
      partition.first, partition.second, RdKafka::Topic::OFFSET_BEGINNING));
  std::vector<RdKafka::TopicPartition*> asked = {start.get()};
  const bool answered = consumer_->offsetsForTimes(asked, 1'000) == RdKafka::ERR_NO_ERROR &&
                        start->err() == RdKafka::ERR_NO_ERROR && start->offset() >= 0;
  return answered ? std::optional(start->offset()) : std::nullopt;
}

std::optional<int64_t> Reader::LastKnownEndOf(const Partition& partition) const {
  int64_t low = 0;
  int64_t high = -1;
  consumer_->get_watermark_offsets(partition.first, partition.second, &low, &high);
  return high >= 0 ? std::optional(high) : std::nullopt;
}

}  // namespace accrete
