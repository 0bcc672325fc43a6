#include "services/server/kafka/feed.h"

#include <utility>

#include "ledger/base/parallel.h"
#include "services/server/kafka/feed_partitions.h"
#include "services/server/runtime/log.h"

namespace accrete {
namespace {

constexpr size_t kMaxBatchMessages = 32'768;
constexpr size_t kMaxBatchBytes = size_t{16} << 20U;

void CopyInto(Received& received, RdKafka::Message& message) {
  DeadLetter& copy = received.message;
  copy = {message.topic_name(), message.partition(), message.offset()};
  if (message.key() != nullptr) copy.key = *message.key();
  copy.value = ValueOf(message);
  copy.tombstone = message.payload() == nullptr;
  received.timestamp = message.timestamp().timestamp;
  if (message.headers() == nullptr) return;
  for (const RdKafka::Headers::Header& header : message.headers()->get_all()) {
    std::optional<std::string>& value =
        copy.headers.emplace_back(header.key(), std::nullopt).second;
    if (header.value() != nullptr)
      value.emplace(static_cast<const char*>(header.value()), header.value_size());
  }
}

class Feed {
 public:
  Feed(const KafkaSettings& settings, const FeedOptions& options, TopicWatch& watch, Writer& writer,
       Metrics& metrics)
      : writer_(writer),
        metrics_(metrics),
        reader_(settings),
        partitions_(settings, options, watch, writer, metrics, reader_) {}

  void Step() {
    partitions_.Tend();
    Collect();
    InRanges(batch_.size(), 1024, [&](size_t first, size_t end) {
      JsonReader json;
      for (size_t i = first; i < end; ++i) batch_[i].Decode(json, writer_.ownership());
    });
    std::map<int32_t, std::vector<Received*>> taken;
    for (Received& received : batch_) {
      if (partitions_.Take(received))
        taken[writer_.ownership().ShardOfPartition(received.message.partition)].push_back(
            &received);
    }
    for (const auto& [partition, offset] : ends_) partitions_.TakeEnd(partition, offset);
    if (error_) partitions_.TakeError(PartitionOf(*error_), *error_);
    for (const auto& [shard, changes] : partitions_.TakeChanges()) {
      try {
        Store(shard, taken[shard], changes);
      } catch (const NotOwner&) {
        // The term has ended. Whoever has the next reads these again.
      }
    }
  }

 private:
  // Waits for one message, and takes with it those that have already come, up to any error.
  void Collect() {
    batch_.clear();
    ends_.clear();
    error_.reset();
    bytes_ = 0;
    for (int wait = partitions_.hurried() ? 5 : 100;
         batch_.size() < kMaxBatchMessages && bytes_ < kMaxBatchBytes && !error_; wait = 0) {
      std::unique_ptr<RdKafka::Message> message = reader_.Next(wait);
      if (!message) return;
      const Partition partition = PartitionOf(*message);
      if (message->err() == RdKafka::ERR__PARTITION_EOF) {
        ends_[partition] = message->offset();
      } else if (message->err() != RdKafka::ERR_NO_ERROR) {
        error_ = std::move(message);
      } else if (partitions_.IsNew(partition, message->offset(), message->broker_id())) {
        CopyInto(batch_.emplace_back(), *message);
        bytes_ += message->len() + message->key_len();
      }
    }
  }

  void Store(int32_t shard, std::span<Received* const> messages,
             const FeedPartitions::Changes& changes) {
    std::vector<v1::Receipt> receipts;
    const auto store_all = [&](Overlay& store) {
      receipts = StoreMessages(store, messages, changes.positions, writer_);
    };
    writer_.Run({.change = store_all, .bytes = bytes_, .shard = shard, .term = changes.term});
    for (const v1::Receipt& receipt : receipts) LogWarnings(receipt, metrics_);
    std::map<std::string, size_t> counts;
    for (const Received* received : messages) {
      const DeadLetter& message = received->message;
      ++counts[message.topic];
      if (!received->refused()) continue;
      metrics_.CountDeadLetter(message.topic);
      LogLine(Level::kWarning, "dead letter",
              {{"topic", message.topic},
               {"partition", std::to_string(message.partition)},
               {"offset", std::to_string(message.offset)},
               {"reason", message.reason}});
    }
    for (const auto& [topic, count] : counts) metrics_.CountConsumed(topic, count);
  }

  Writer& writer_;
  Metrics& metrics_;
  Reader reader_;
  FeedPartitions partitions_;
  std::vector<Received> batch_;
  size_t bytes_ = 0;
  std::map<Partition, int64_t> ends_;
  std::unique_ptr<RdKafka::Message> error_;
};

}  // namespace

void RunFeed(const KafkaSettings& settings, const FeedOptions& options, TopicWatch& watch,
             Writer& writer, Metrics& metrics, const Shutdown& shutdown) {
  Feed feed(settings, options, watch, writer, metrics);
  while (!shutdown.requested()) feed.Step();
}

}  // namespace accrete
