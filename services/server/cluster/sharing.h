// Makes a node's store and a partition of the commits topic agree, in both directions.
#pragma once

#include <vector>

#include "services/server/cluster/commits_topic.h"
#include "services/server/runtime/writer.h"

namespace accrete {

// Notes among some changes that they are on the topic, which goes on at `position`.
void MarkShared(Overlay& changes, const Partition& partition, const FeedPosition& position);

struct SharedWrite {
  Overlay changes;
  FeedPosition after;
};

// Stores writes of the topic that the store lacks, and replays each commit as `verify` would. That
// is done on the caller's thread, so the node's own books do not wait. Throws Damage if the store
// has forked, and Failure if it must be upgraded first.
void StoreWrites(const Partition& partition, const std::vector<SharedWrite>& writes,
                 Writer& writer);

// Reads now what the first write to each book of a shard would otherwise have to.
void PrepareToWrite(int32_t shard, Writer& writer);

// Publishes what the store has beyond the topic, as it does after `accrete upgrade` or on first
// joining. The store must have all that the topic has.
void PublishBacklog(CommitsPartition& topic, Writer& writer);

}  // namespace accrete
