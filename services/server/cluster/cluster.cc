#include "services/server/cluster/cluster.h"

#include <librdkafka/rdkafka.h>

#include <chrono>
#include <utility>

#include <fmt/core.h>
#include "services/server/cluster/topics.h"
#include "services/server/runtime/log.h"

namespace accrete {

using std::chrono::milliseconds;

Cluster::Cluster(const KafkaSettings& settings, const ClusterOptions& options,
                 std::span<const std::string> inputs, std::string store, const Shutdown& shutdown)
    : settings_(settings.With("group.id", options.name)),
      options_(options),
      store_(std::move(store)),
      shutdown_(shutdown),
      admin_(settings),
      membership_(admin_, options, inputs),
      shards_(static_cast<size_t>(CheckTopics(settings_, admin_, inputs, options))),
      standby_(options, shards(), shutdown) {}

// A node that is given a partition before it has its books would keep them waiting.
void Cluster::StayInGroup(const std::string& address, GroupOffsets& offsets) {
  membership_.Run(
      settings_, address, [&] { return standby_.HasCaughtUp(); }, offsets, shutdown_);
}

void Cluster::StandBy(Writer& writer, Metrics& metrics) {
  try {
    standby_.Run(settings_, writer, metrics);
  } catch (const TopicReplaced& replaced) {
    StopFor(replaced, writer);
  }
}

void Cluster::StopFor(const TopicReplaced& replaced, Writer& writer) const {
  const auto note = [&](Overlay& store) {
    FeedPosition position = PositionOf(store, replaced.partition).value_or(FeedPosition());
    position.stopped = replaced.what();
    position.of_commits = true;
    SetPosition(store, replaced.partition, position);
  };
  writer.Run({.change = note, .shard = Writer::kRestoring});
  throw Damage(fmt::format(
      "{}, and earlier commits are only on the nodes' disks; to publish them again, run `accrete "
      "resume --store {}` on every node, and first start the one that is furthest on",
      replaced.what(), store_));
}

std::string Cluster::TroubleWith(int32_t shard) const {
  if (!IsGranted(shard)) return "";
  const std::lock_guard lock(mutex_);
  return troubles_.contains(shard) ? troubles_.at(shard) : "";
}

void Cluster::NoteTrouble(int32_t shard, const std::string& trouble) {
  const std::lock_guard lock(mutex_);
  troubles_[shard] = trouble;
}

// Java's partitioner, which has no use for its topic.
int32_t Cluster::ShardOf(std::string_view book) const {
  return rd_kafka_msg_partitioner_murmur2(nullptr, book.data(), book.size(), shards(), nullptr,
                                          nullptr);
}

Cluster::Tenure Cluster::TenureOf(int32_t shard) const {
  if (shard >= shards()) return {};
  const uint64_t grant = membership_.GrantOf(shard);
  const std::lock_guard lock(mutex_);
  const Tenure& tenure = shards_[static_cast<size_t>(shard)];
  return tenure.grant == grant ? tenure : Tenure();
}

uint64_t Cluster::TermOf(int32_t shard) const { return TenureOf(shard).term; }

bool Cluster::WasOursAt(int32_t shard, int64_t micros) const {
  try {
    return (membership_.ConfirmedAt(shard) > micros || membership_.Confirms(shard)) &&
           TermOf(shard) != 0;
  } catch (const Failure&) {
    return false;
  }
}

// Whether a transaction that failed took effect is not known here. The next takeover reads it.
void Cluster::Publish(int32_t shard, uint64_t term, Overlay& changes) {
  const Tenure tenure = TenureOf(shard);
  if (tenure.term != term) throw NotOwner(shard);
  try {
    const Partition& partition = tenure.partition->partition();
    const int64_t least = PositionOf(changes, partition).value_or(FeedPosition()).next;
    MarkShared(changes, partition, tenure.partition->Publish(changes, least));
    NoteTrouble(shard, "");
  } catch (const Failure& failure) {
    NoteTrouble(shard, failure.what());
    End(shard, term, failure.what());
    throw NotOwner(shard, failure.what());
  }
}

void Cluster::End(int32_t shard, uint64_t term, const std::string& why) {
  Tenure ended;
  {
    const std::lock_guard lock(mutex_);
    Tenure& tenure = shards_[static_cast<size_t>(shard)];
    if (term == 0 || tenure.term != term) return;
    ended = std::exchange(tenure, {});
  }
  LogLine(Level::kWarning, "gave up a partition",
          {{"partition", std::to_string(shard)}, {"reason", why}});
}

void Cluster::Keep(int32_t shard, Writer& writer) {
  constexpr int kTurnsBetweenChecks = 400;
  int turn = 0;
  for (uint64_t term = 0; !shutdown_.requested(); shutdown_.Sleep(milliseconds(25))) {
    if (const uint64_t now = TermOf(shard); now != 0) {
      term = now;
      if (++turn % kTurnsBetweenChecks == 0) CheckEnd(shard, term, writer);
      continue;
    }
    End(shard, term, "the group has taken it back");
    try {
      if (const uint64_t grant = membership_.GrantOf(shard); grant != 0)
        TakeOver(shard, grant, writer);
    } catch (const TopicReplaced& replaced) {
      StopFor(replaced, writer);
    } catch (const Damage&) {
      throw;
    } catch (const Failure& failure) {
      if (shutdown_.requested()) return;
      NoteTrouble(shard, failure.what());
      LogLine(Level::kWarning, "cannot take a partition over; trying again",
              {{"partition", std::to_string(shard)}, {"error", failure.what()}});
      shutdown_.Sleep(milliseconds(500));
    }
  }
}

void Cluster::CheckEnd(int32_t shard, uint64_t term, const Writer& writer) {
  const std::string& topic = options_.commits_topic;
  const int64_t next = PositionOf(*writer.Snapshot(), {topic, shard}).value_or(FeedPosition()).next;
  try {
    // A transaction that has just ended may not count yet, so the next takeover decides.
    if (admin_.EndsOf(topic, {shard}).at(shard) >= next) return;
    shutdown_.Sleep(milliseconds(1'000));
    if (admin_.EndsOf(topic, {shard}).at(shard) < next) End(shard, term, "it has become shorter");
  } catch (const Failure&) {
    return;  // A write would meet it too.
  }
}

void Cluster::TakeOver(int32_t shard, uint64_t grant, Writer& writer) {
  const auto start = std::chrono::steady_clock::now();
  if (!membership_.Confirms(shard)) return shutdown_.Sleep(milliseconds(100));
  auto partition = std::make_shared<CommitsPartition>(settings_, options_, shard, shutdown_);
  // A node that stalled just before fencing could otherwise write behind the true owner's back.
  if (!membership_.Confirms(shard)) return;
  const auto wanted = [&] { return membership_.GrantOf(shard) == grant && !shutdown_.requested(); };
  // No earlier owner can write after this mark, so all that they wrote lies before it.
  const FeedPosition mark = partition->Publish(Overlay(), standby_.Await(shard, 0, wanted));
  standby_.Await(shard, mark.next, wanted);
  PublishBacklog(*partition, writer);
  Tenure earlier;
  {
    const std::lock_guard lock(mutex_);
    earlier = std::exchange(shards_[static_cast<size_t>(shard)],
                            {grant, ++last_term_, std::move(partition)});
  }
  // This wakes the outboxes.
  writer.Run({.change = [](Overlay&) {}, .shard = Writer::kRestoring});
  const auto took =
      std::chrono::duration_cast<milliseconds>(std::chrono::steady_clock::now() - start);
  LogLine(Level::kInfo, "took a partition over",
          {{"partition", std::to_string(shard)}, {"milliseconds", std::to_string(took.count())}});
}

}  // namespace accrete
