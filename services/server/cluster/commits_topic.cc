#include "services/server/cluster/commits_topic.h"

#include <fmt/core.h>
#include <librdkafka/rdkafkacpp.h>

#include <chrono>
#include <set>
#include <utility>

#include "accrete/v1/log.pb.h"
#include "ledger/log/key.h"
#include "ledger/log/stored_message.h"

namespace accrete {
namespace {

Overlay ChangesIn(std::string_view bytes) {
  auto write = ParseStored<v1::PublishedWrite>(bytes);
  Overlay changes;
  for (v1::PublishedWrite::Change& change : *write.mutable_changes()) {
    if (change.key().empty() || IsCacheKey(change.key()))
      throw Damage("a published write has a key that is not the log's");
    if (change.has_value()) {
      changes.Put(change.key(), std::move(*change.mutable_value()));
    } else {
      changes.Erase(change.key());
    }
  }
  return changes;
}

}  // namespace

std::optional<std::string> ClusterOfTopic(const KafkaSettings& settings, const std::string& topic,
                                          int32_t partitions) {
  const auto consumer = settings.NewConsumer();
  std::vector<RdKafka::TopicPartition*> starts;
  starts.reserve(static_cast<size_t>(partitions));
  for (int32_t partition = 0; partition < partitions; ++partition)
    starts.push_back(
        RdKafka::TopicPartition::create(topic, partition, RdKafka::Topic::OFFSET_BEGINNING));
  const RdKafka::ErrorCode error = consumer->assign(starts);
  RdKafka::TopicPartition::destroy(starts);

  const auto limit = std::chrono::steady_clock::now() + std::chrono::seconds(10);
  for (std::set<int32_t> empty; std::ssize(empty) < partitions;) {
    if (error != RdKafka::ERR_NO_ERROR || std::chrono::steady_clock::now() > limit)
      throw Failure("cannot read topic " + topic);
    const std::unique_ptr<RdKafka::Message> message(consumer->consume(100));
    if (message->err() == RdKafka::ERR__PARTITION_EOF) empty.insert(message->partition());
    if (message->err() != RdKafka::ERR_NO_ERROR) continue;
    v1::CommitsPiece piece;
    return piece.ParseFromArray(message->payload(), static_cast<int>(message->len()))
               ? piece.cluster()
               : "";
  }
  return std::nullopt;
}

CommitsPartition::CommitsPartition(const KafkaSettings& settings, const ClusterOptions& options,
                                   int32_t partition, const Shutdown& shutdown)
    : settings_(settings),
      options_(options),
      partition_(partition),
      producer_(settings.ByDefault("compression.type", "lz4")
                    .ByDefault("linger.ms", "0")
                    .ByDefault("retry.backoff.ms", "10")
                    .With("transactional.id", fmt::format("{}-{}", options.name, partition)),
                [&shutdown] { return shutdown.requested(); }) {
  producer_.Fence();
}

int64_t CommitsPartition::Publish(const Overlay& changes) {
  v1::PublishedWrite write;
  for (const auto& [key, value] : changes.changes()) {
    if (IsCacheKey(key)) break;
    v1::PublishedWrite::Change& change = *write.add_changes();
    change.set_key(key);
    if (value) change.set_value(*value);
  }
  const std::string bytes = write.SerializeAsString();
  if (bytes.empty() && !write.changes().empty())
    throw Failure("a write is larger than 2 GB; send fewer events at once");
  std::vector<std::string> pieces(bytes.size() / kPieceBytes + 1);
  v1::CommitsPiece piece;
  piece.set_cluster(options_.name);
  piece.set_count(static_cast<uint32_t>(pieces.size()));
  for (uint32_t index = 0; index < pieces.size(); ++index) {
    piece.set_index(index);
    piece.set_data(bytes.substr(index * kPieceBytes, kPieceBytes));
    piece.SerializeToString(&pieces[index]);
  }
  return producer_.Transact(topic(), partition_, pieces);
}

void CommitsPartition::Read(int64_t from, int64_t end, const std::function<bool()>& wanted,
                            const Visitor& visit) const {
  if (from >= end)
    Damaged(from, "the store has read further than the topic goes, so the topic was replaced");
  const auto consumer = settings_.NewConsumer();
  const std::unique_ptr<RdKafka::TopicPartition> start(
      RdKafka::TopicPartition::create(topic(), partition_, from));
  if (consumer->assign({start.get()}) != RdKafka::ERR_NO_ERROR)
    throw Failure("cannot read topic " + topic());
  std::string bytes;
  for (uint32_t index = 0; from < end;) {
    if (!wanted()) throw Failure("it is no longer this node's");
    const std::unique_ptr<RdKafka::Message> message(consumer->consume(100));
    const RdKafka::ErrorCode error = message->err();
    if (error == RdKafka::ERR__AUTO_OFFSET_RESET || error == RdKafka::ERR_OFFSET_OUT_OF_RANGE)
      Damaged(from, "commits were deleted; start from a backup that is past them");
    if (error == RdKafka::ERR__TIMED_OUT || error == RdKafka::ERR__PARTITION_EOF) continue;
    if (error != RdKafka::ERR_NO_ERROR) throw Failure(message->errstr());
    if (message->offset() < from) continue;

    from = message->offset() + 1;
    v1::CommitsPiece piece;
    if (!piece.ParseFromArray(message->payload(), static_cast<int>(message->len())) ||
        piece.cluster() != options_.name)
      Damaged(message->offset(),
              "the message is not this cluster's; give each its own --kafka-commits-topic");
    if (piece.index() != index++) Damaged(message->offset(), "a piece of a write is missing");
    bytes += piece.data();
    if (index < piece.count()) continue;
    index = 0;
    visit(ChangesIn(std::exchange(bytes, {})), from);
  }
}

void CommitsPartition::Damaged(int64_t offset, const std::string& what) const {
  throw Damage(
      fmt::format("topic {} partition {} offset {}: {}", topic(), partition_, offset, what));
}

}  // namespace accrete
