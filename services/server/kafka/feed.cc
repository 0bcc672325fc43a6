#include "services/server/kafka/feed.h"

#include <fmt/core.h>
#include <librdkafka/rdkafkacpp.h>

#include <algorithm>
#include <chrono>
#include <set>
#include <utility>

#include "ledger/base/parallel.h"
#include "services/server/kafka/intake.h"
#include "services/server/runtime/log.h"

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
      : options_(options),
        writer_(writer),
        ownership_(writer.ownership()),
        metrics_(metrics),
        consumer_(settings.NewConsumer()),
        terms_(static_cast<size_t>(ownership_.shards())) {}

  void Step() {
    if (FollowOwnership() || Clock::now() >= next_discovery_) {
      next_discovery_ = Clock::now() + std::chrono::seconds(Discover() ? 10 : 1);
    }
    Collect();
    Store();
    if (!failure_.empty()) throw Failure(failure_);
    ReportLag();
  }

 private:
  uint64_t& TermOf(int32_t partition) {
    return terms_.at(static_cast<size_t>(ownership_.ShardOfPartition(partition)));
  }

  // Lets go of the partitions whose term has ended. Returns whether any term has changed.
  bool FollowOwnership() {
    bool changed = false;
    for (int32_t shard = 0; shard < ownership_.shards(); ++shard) {
      const uint64_t term = ownership_.TermOf(shard);
      if (std::exchange(TermOf(shard), term) == term) continue;
      changed = true;
      for (const std::string& topic : options_.topics) {
        if (next_.erase({topic, shard}) == 0) continue;
        const std::unique_ptr<RdKafka::TopicPartition> lost(
            RdKafka::TopicPartition::create(topic, shard));
        const std::unique_ptr<RdKafka::Error> error(consumer_->incremental_unassign({lost.get()}));
        if (error) throw Failure(fmt::format("cannot let go of topic {}: {}", topic, error->str()));
        metrics_.SetLag(topic, shard, 0);
      }
    }
    return changed;
  }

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
      if (ownership_.clustered() && std::ssize(*topic->partitions()) > ownership_.shards()) {
        throw Failure(fmt::format(
            "topic {} has gained partitions, which moves its books; see docs/cluster.md",
            topic->topic()));
      }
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
    if (next_.contains(partition) || TermOf(partition.second) == 0) return true;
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
    bytes_ = count_ = 0;
    for (int wait = kPollMilliseconds;
         count_ < kMaxBatchMessages && bytes_ < kMaxBatchBytes && failure_.empty(); wait = 0) {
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
      Received& received = batches_[ownership_.ShardOfPartition(partition.second)].emplace_back();
      ++count_;
      received.message = {partition.first, partition.second, message.offset()};
      if (message.key() != nullptr) received.message.key = *message.key();
      if (message.len() > 0) {
        received.message.value.assign(static_cast<const char*>(message.payload()), message.len());
      }
      bytes_ += message.len() + message.key_len();
    } else if (error == RdKafka::ERR__PARTITION_EOF) {
      // This passes over transaction markers and aborted messages at the end.
      Advance(partition, message.offset());
    } else if (error == RdKafka::ERR__AUTO_OFFSET_RESET ||
               error == RdKafka::ERR_OFFSET_OUT_OF_RANGE) {
      failure_ = fmt::format(
          "topic {} partition {}: offset {} has expired, or the topic was replaced, so events may "
          "be lost; have the source send them again, and start once with --kafka-skip-expired",
          partition.first, partition.second, next_[partition]);
    } else if (IsFatal(error)) {
      failure_ = fmt::format("cannot read topic {} partition {}: {}", partition.first,
                             partition.second, message.errstr());
    } else {
      LogLine(Level::kWarning, "kafka", {{"topic", partition.first}, {"detail", message.errstr()}});
    }
  }

  bool Advance(const Partition& partition, int64_t next) {
    if (!next_.contains(partition) || next <= next_.at(partition)) return false;
    moved_[partition] = next_[partition] = next;
    return true;
  }

  void Store() {
    std::map<int32_t, std::map<Partition, int64_t>> shards;
    for (const auto& [partition, next] : std::exchange(moved_, {}))
      shards[ownership_.ShardOfPartition(partition.second)][partition] = next;
    for (const auto& [shard, moved] : shards) {
      try {
        Store(shard, batches_[shard], moved);
      } catch (const NotOwner&) {
        // The term has ended. Whoever has the next reads these again.
      }
      batches_[shard].clear();
    }
  }

  void Store(int32_t shard, std::vector<Received>& batch,
             const std::map<Partition, int64_t>& moved) {
    InRanges(batch.size(), 1024, [&](size_t first, size_t end) {
      JsonReader json;
      for (size_t i = first; i < end; ++i) batch[i].Decode(json, ownership_);
    });
    std::vector<v1::Receipt> receipts;
    writer_.Run(
        {.change = [&](Overlay& store) { receipts = StoreMessages(store, batch, moved, writer_); },
         .bytes = bytes_,
         .shard = shard,
         .term = TermOf(shard)});
    for (const v1::Receipt& receipt : receipts) LogWarnings(receipt, metrics_);
    std::map<std::string, size_t> counts;
    for (const Received& received : batch) {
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
  const Ownership& ownership_;
  Metrics& metrics_;
  std::shared_ptr<RdKafka::KafkaConsumer> consumer_;
  // By shard: the term in which its partitions were assigned.
  std::vector<uint64_t> terms_;
  Clock::time_point next_discovery_;
  std::set<std::string> awaited_;
  // The next offset of every partition, and of those that have moved since the last write.
  std::map<Partition, int64_t> next_;
  std::map<Partition, int64_t> moved_;
  std::map<int32_t, std::vector<Received>> batches_;
  size_t count_ = 0;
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
