// Makes a node's store and a partition of the commits topic agree, when the node takes it over.
#pragma once

#include <functional>

#include "services/server/cluster/commits_topic.h"
#include "services/server/runtime/writer.h"

namespace accrete {

// Notes among some changes that they are on the topic, which goes on at `next`.
void MarkShared(Overlay& changes, const CommitsPartition& partition, int64_t next);

// Stores what the topic has beyond the store, and replays each commit as `verify` would. Then
// publishes what the store has beyond the topic, as it does after `accrete upgrade` or on first
// joining. Throws Damage if the two have forked, and Failure once it is not `wanted`.
void CatchUp(CommitsPartition& partition, Writer& writer, const std::function<bool()>& wanted);

}  // namespace accrete
