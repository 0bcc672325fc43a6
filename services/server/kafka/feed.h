// Consumes topics into the ledger.
//
// The store holds the offsets, and the feed assigns itself the partitions that its node owns. So no
// rebalance can hand one to a store that is not up to date, and a long close holds up no group.
#pragma once

#include <string>
#include <vector>

#include "services/server/kafka/settings.h"
#include "services/server/kafka/topic_watch.h"
#include "services/server/runtime/writer.h"

namespace accrete {

struct FeedOptions {
  std::vector<std::string> topics;
  // Where messages may have been lost, accepts that and reads the partition from its start.
  bool skip_expired = false;
  // What the operator is told to do in that case otherwise.
  std::string how_to_resume;
};

// Runs until a shutdown is requested. Brokers that are away are waited for. A partition stops where
// going on could lose a message, and a lone server then throws Failure.
void RunFeed(const KafkaSettings& settings, const FeedOptions& options, TopicWatch& watch,
             Writer& writer, Metrics& metrics, const Shutdown& shutdown);

}  // namespace accrete
