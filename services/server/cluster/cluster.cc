#include "services/server/cluster/cluster.h"

#include <librdkafka/rdkafka.h>

#include <chrono>
#include <utility>

#include "services/server/cluster/takeover.h"
#include "services/server/cluster/topics.h"
#include "services/server/runtime/log.h"

namespace accrete {

using std::chrono::milliseconds;

Cluster::Cluster(const KafkaSettings& settings, const ClusterOptions& options,
                 std::span<const std::string> inputs, const Shutdown& shutdown)
    : settings_(settings),
      options_(options),
      shutdown_(shutdown),
      admin_(settings),
      membership_(admin_, options, inputs),
      shards_(static_cast<size_t>(CheckTopics(settings, admin_, inputs, options))) {}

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
    MarkShared(changes, *tenure.partition, tenure.partition->Publish(changes));
  } catch (const Failure& failure) {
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
  for (uint64_t term = 0; !shutdown_.requested(); shutdown_.Sleep(milliseconds(25))) {
    if (const uint64_t now = TermOf(shard); now != 0) {
      term = now;
      continue;
    }
    End(shard, term, "the group has taken it back");
    try {
      if (const uint64_t grant = membership_.GrantOf(shard); grant != 0)
        TakeOver(shard, grant, writer);
    } catch (const Damage&) {
      throw;
    } catch (const Failure& failure) {
      if (shutdown_.requested()) return;
      LogLine(Level::kWarning, "cannot take a partition over; trying again",
              {{"partition", std::to_string(shard)}, {"error", failure.what()}});
      shutdown_.Sleep(milliseconds(500));
    }
  }
}

void Cluster::TakeOver(int32_t shard, uint64_t grant, Writer& writer) {
  const auto start = std::chrono::steady_clock::now();
  if (!membership_.Confirms(shard)) return;
  auto partition = std::make_shared<CommitsPartition>(settings_, options_, shard, shutdown_);
  // A node that stalled just before fencing could otherwise write behind the true owner's back.
  if (!membership_.Confirms(shard)) return;
  CatchUp(*partition, writer,
          [&] { return membership_.GrantOf(shard) == grant && !shutdown_.requested(); });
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
