#include "services/kafka/feed.h"

#include <fmt/core.h>
#include <librdkafka/rdkafkacpp.h>

#include <algorithm>
#include <chrono>
#include <set>

#include "services/kafka/intake.h"
#include "services/runtime/log.h"

namespace accrete {
namespace {

using Clock = std::chrono::steady_clock;

constexpr size_t kMaxBatchMessages = 32'768;
constexpr size_t kMaxBatchBytes = size_t{16} << 20U;
constexpr int kPollMilliseconds = 100;
constexpr int kRequestMilliseconds = 1'000;

// After these the library would skip messages, or cannot go on.
bool IsFatal(RdKafka::ErrorCode error) {
  return error == RdKafka::ERR__BAD_MSG || error == RdKafka::ERR__BAD_COMPRESSION ||
         error == RdKafka::ERR__NOT_IMPLEMENTED || error == RdKafka::ERR__FATAL;
}

class Feed {
 public:
  Feed(const KafkaSettings& settings, const FeedOptions& options, Writer& writer, Metrics& metrics)
      : options_(options), writer_(writer), metrics_(metrics) {
    std::string error;
    consumer_.reset(
        RdKafka::KafkaConsumer::create(settings.For(KafkaSettings::Role::kConsumer).get(), error));
    if (!consumer_) throw BadInput("the Kafka settings do not work together: " + error);
  }
  ~Feed() { consumer_->close(); }
  Feed(const Feed&) = delete;
  Feed& operator=(const Feed&) = delete;

  void Step() {
    if (Clock::now() >= next_discovery_) {
      next_discovery_ = Clock::now() + std::chrono::seconds(Discover() ? 10 : 1);
    }
    Collect();
    Store();
    if (!failure_.empty()) throw Failure(failure_);
    ReportLag();
  }

 private:
  // Takes on new topics and partitions. Returns whether all are now being read.
  bool Discover() {
    RdKafka::Metadata* found = nullptr;
    if (consumer_->metadata(true, nullptr, &found, kRequestMilliseconds) != RdKafka::ERR_NO_ERROR) {
      return false;
    }
    const std::unique_ptr<RdKafka::Metadata> metadata(found);
    std::set<std::string> missing(options_.topics.begin(), options_.topics.end());
    bool complete = true;
    for (const RdKafka::TopicMetadata* topic : *metadata->topics()) {
      if (topic->partitions()->empty() || missing.erase(topic->topic()) == 0) continue;
      for (const RdKafka::PartitionMetadata* partition : *topic->partitions()) {
        complete = Assign({topic->topic(), partition->id()}) && complete;
      }
    }
    for (const std::string& topic : missing) {
      if (awaited_.insert(topic).second) {
        LogLine(Level::kWarning, "waiting for a topic to be created", {{"topic", topic}});
      }
    }
    return complete && missing.empty();
  }

  bool Assign(const Partition& partition) {
    if (next_.contains(partition)) return true;
    const auto& [topic, id] = partition;
    int64_t low = 0;
    int64_t high = 0;
    if (consumer_->query_watermark_offsets(topic, id, &low, &high, kRequestMilliseconds) !=
        RdKafka::ERR_NO_ERROR) {
      return false;
    }
    const std::optional<int64_t> stored = NextOffset(*writer_.Snapshot(), topic, id);
    int64_t start = stored.value_or(low);
    if (options_.skip_expired && (start < low || start > high)) {
      LogLine(Level::kError, "skipping messages that have expired",
              {{"topic", topic},
               {"partition", std::to_string(id)},
               {"from", std::to_string(start)},
               {"to", std::to_string(low)}});
      start = low;
    }
    const std::unique_ptr<RdKafka::TopicPartition> assignment(
        RdKafka::TopicPartition::create(topic, id, start));
    if (const std::unique_ptr<RdKafka::Error> error{
            consumer_->incremental_assign({assignment.get()})}) {
      throw Failure(fmt::format("cannot read topic {}: {}", topic, error->str()));
    }
    next_[partition] = start;
    // Even a first start is stored, so that what expires before it is read is noticed.
    if (stored != start) moved_[partition] = start;
    metrics_.CountConsumed(topic, 0);
    LogLine(
        Level::kInfo, "reading",
        {{"topic", topic}, {"partition", std::to_string(id)}, {"offset", std::to_string(start)}});
    return true;
  }

  // Waits for one message, and takes with it those that have already come.
  void Collect() {
    bytes_ = 0;
    for (int wait = kPollMilliseconds;
         batch_.size() < kMaxBatchMessages && bytes_ < kMaxBatchBytes && failure_.empty();
         wait = 0) {
      const std::unique_ptr<RdKafka::Message> message(consumer_->consume(wait));
      if (message->err() == RdKafka::ERR__TIMED_OUT) return;
      Take(*message);
    }
  }

  void Take(RdKafka::Message& message) {
    const Partition partition(message.topic_name(), message.partition());
    const RdKafka::ErrorCode error = message.err();
    if (error == RdKafka::ERR_NO_ERROR) {
      // The library may fetch again from an old position.
      if (!Advance(partition, message.offset() + 1)) return;
      Received& received = batch_.emplace_back();
      received.message = {partition.first, partition.second, message.offset()};
      if (message.key() != nullptr) received.message.key = *message.key();
      if (message.len() > 0) {
        received.message.value.assign(static_cast<const char*>(message.payload()), message.len());
      }
      received.Decode(json_);
      bytes_ += message.len() + message.key_len();
    } else if (error == RdKafka::ERR__PARTITION_EOF) {
      // This passes over transaction markers and aborted messages at the end.
      Advance(partition, message.offset());
    } else if (error == RdKafka::ERR__AUTO_OFFSET_RESET ||
               error == RdKafka::ERR_OFFSET_OUT_OF_RANGE) {
      failure_ = fmt::format(
          "topic {} partition {}: offset {} has expired, or the topic was replaced, so events may "
          "be "
          "lost; have the source send them again, and start once with --kafka-skip-expired",
          partition.first, partition.second, next_[partition]);
    } else if (IsFatal(error)) {
      failure_ = fmt::format("cannot read topic {} partition {}: {}", partition.first,
                             partition.second, message.errstr());
    } else {
      LogLine(Level::kWarning, "kafka", {{"topic", partition.first}, {"detail", message.errstr()}});
    }
  }

  bool Advance(const Partition& partition, int64_t next) {
    if (next <= next_.at(partition)) return false;
    moved_[partition] = next_[partition] = next;
    return true;
  }

  void Store() {
    if (moved_.empty()) return;
    writer_.Run({[&](Overlay& store) { StoreMessages(store, batch_, moved_); }, bytes_});
    std::map<std::string, size_t> counts;
    for (const Received& received : batch_) {
      const DeadLetter& message = received.message;
      ++counts[message.topic];
      if (!received.refused()) continue;
      metrics_.CountDeadLetter(message.topic);
      LogLine(Level::kWarning, "dead letter",
              {{"topic", message.topic},
               {"partition", std::to_string(message.partition)},
               {"offset", std::to_string(message.offset)},
               {"reason", message.reason}});
    }
    for (const auto& [topic, count] : counts) metrics_.CountConsumed(topic, count);
    batch_.clear();
    moved_.clear();
  }

  void ReportLag() {
    for (const auto& [partition, next] : next_) {
      int64_t low = 0;
      int64_t high = -1;
      consumer_->get_watermark_offsets(partition.first, partition.second, &low, &high);
      if (high >= 0) {
        metrics_.SetLag(partition.first, partition.second, std::max<int64_t>(0, high - next));
      }
    }
  }

  const FeedOptions& options_;
  Writer& writer_;
  Metrics& metrics_;
  std::unique_ptr<RdKafka::KafkaConsumer> consumer_;
  JsonReader json_;
  Clock::time_point next_discovery_;
  std::set<std::string> awaited_;
  // The next offset of every partition, and of those that have moved since the last write.
  std::map<Partition, int64_t> next_;
  std::map<Partition, int64_t> moved_;
  std::vector<Received> batch_;
  size_t bytes_ = 0;
  std::string failure_;
};

}  // namespace

void RunFeed(const KafkaSettings& settings, const FeedOptions& options, Writer& writer,
             Metrics& metrics, const Shutdown& shutdown) {
  Feed feed(settings, options, writer, metrics);
  while (!shutdown.requested()) feed.Step();
}

}  // namespace accrete
