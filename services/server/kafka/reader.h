// A consumer that reads the partitions that it is told to, and is no member of a group.
#pragma once

#include <librdkafka/rdkafkacpp.h>

#include <memory>
#include <optional>
#include <set>
#include <string_view>

#include "ledger/log/positions.h"
#include "services/server/kafka/settings.h"

namespace accrete {

// What a MessageMark holds of a message.
std::string DigestOfMessage(int64_t timestamp, std::string_view key, std::string_view value);

std::string_view ValueOf(const RdKafka::Message& message);
inline Partition PartitionOf(const RdKafka::Message& message) {
  return {message.topic_name(), message.partition()};
}
// The offset that was asked for is before the partition's start, or beyond its end.
inline bool IsOutOfRange(RdKafka::ErrorCode error) {
  return error == RdKafka::ERR__AUTO_OFFSET_RESET || error == RdKafka::ERR_OFFSET_OUT_OF_RANGE;
}

// It serves one thread. Throws Failure.
class Reader {
 public:
  explicit Reader(const KafkaSettings& settings) : consumer_(settings.NewConsumer()) {}

  // Whatever was fetched of it before is dropped.
  void Start(const Partition& partition, int64_t offset);
  void Stop(const Partition& partition);
  [[nodiscard]] bool Reads(const Partition& partition) const { return read_.contains(partition); }

  // A message, the end or an error of a partition that is being read, or else null. Other errors
  // are logged.
  std::unique_ptr<RdKafka::Message> Next(int milliseconds);

  // The first offset, if the brokers answer.
  [[nodiscard]] std::optional<int64_t> StartOf(const Partition& partition) const;
  // As the last fetch gave it.
  [[nodiscard]] std::optional<int64_t> LastKnownEndOf(const Partition& partition) const;

 private:
  std::shared_ptr<RdKafka::KafkaConsumer> consumer_;
  std::set<Partition> read_;
  std::string last_error_;
};

}  // namespace accrete
