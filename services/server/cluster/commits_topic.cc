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
  Reader reader(settings);
  for (int32_t partition = 0; partition < partitions; ++partition)
    reader.Start({topic, partition}, RdKafka::Topic::OFFSET_BEGINNING);
  const auto limit = std::chrono::steady_clock::now() + std::chrono::seconds(10);
  for (std::set<int32_t> empty; std::ssize(empty) < partitions;) {
    if (std::chrono::steady_clock::now() > limit) throw Failure("cannot read topic " + topic);
    const std::unique_ptr<RdKafka::Message> message = reader.Next(100);
    if (!message) continue;
    if (message->err() == RdKafka::ERR__PARTITION_EOF) empty.insert(message->partition());
    if (message->err() == RdKafka::ERR_TOPIC_AUTHORIZATION_FAILED)
      throw Failure("cannot read topic " + topic + ": " + message->errstr());
    if (message->err() != RdKafka::ERR_NO_ERROR) continue;
    v1::CommitsPiece piece;
    return piece.ParseFromArray(message->payload(), static_cast<int>(message->len()))
               ? piece.cluster()
               : "";
  }
  return std::nullopt;
}

TopicReplaced::TopicReplaced(const Partition& own, const std::string& sign)
    : Damage(fmt::format("topic {} partition {}: {}, so the topic was replaced", own.first,
                         own.second, sign)),
      partition(own) {}

FeedPosition PositionAfter(int64_t offset, std::string_view piece) {
  return {.next = offset + 1, .last = {offset, DigestOfMessage(0, "", piece)}, .of_commits = true};
}

CommitsPartition::CommitsPartition(const KafkaSettings& settings, const ClusterOptions& options,
                                   int32_t partition, const Shutdown& shutdown)
    : cluster_(options.name),
      partition_(options.commits_topic, partition),
      producer_(settings.ByDefault("compression.type", "lz4")
                    .ByDefault("linger.ms", "0")
                    .ByDefault("retry.backoff.ms", "10")
                    .With("batch.size", std::to_string(kPieceBytes + 50'000))
                    .With("allow.auto.create.topics", "false")
                    .With("transactional.id", fmt::format("{}-{}", options.name, partition)),
                [&shutdown] { return shutdown.requested(); }) {
  producer_.Fence();
}

FeedPosition CommitsPartition::Publish(const Overlay& changes, int64_t least) {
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
  piece.set_cluster(cluster_);
  piece.set_write_id(random_());
  piece.set_count(static_cast<uint32_t>(pieces.size()));
  for (uint32_t index = 0; index < pieces.size(); ++index) {
    piece.set_index(index);
    piece.set_data(bytes.substr(index * kPieceBytes, kPieceBytes));
    piece.SerializeToString(&pieces[index]);
  }
  try {
    return PositionAfter(producer_.Transact(partition_, pieces, least) - 1, pieces.back());
  } catch (const OffsetWentBack& back) {
    throw TopicReplaced(partition_, back.what());
  }
}

std::optional<Overlay> WriteAssembly::Take(const std::string& cluster,
                                           const RdKafka::Message& message) {
  const auto require = [&](bool holds, std::string_view otherwise) {
    if (holds) return;
    throw Damage(fmt::format("topic {} partition {} offset {}: {}", message.topic_name(),
                             message.partition(), message.offset(), otherwise));
  };
  v1::CommitsPiece piece;
  require(piece.ParseFromArray(message.payload(), static_cast<int>(message.len())) &&
              piece.cluster() == cluster,
          "the message is not this cluster's; give each its own --kafka-commits-topic");
  require(piece.index() == pieces_++, "a piece of a write is missing");
  bytes_ += piece.data();
  if (pieces_ < piece.count()) return std::nullopt;
  pieces_ = 0;
  return ChangesIn(std::exchange(bytes_, {}));
}

}  // namespace accrete
