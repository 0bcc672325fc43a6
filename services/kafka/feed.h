// Consumes topics into the ledger.
//
// The store is the one reader of every partition, and holds the offsets. So the feed assigns itself
// the partitions and joins no consumer group: no rebalance can hand one to another store, and a
// restart does not wait for a session to time out.
#pragma once

#include <string>
#include <vector>

#include "services/kafka/settings.h"
#include "services/runtime/writer.h"

namespace accrete {

struct FeedOptions {
  std::vector<std::string> topics;
  // Where a stored offset is no longer in its partition, accepts the loss and starts at what is.
  bool skip_expired = false;
};

// Runs until a shutdown is requested. Brokers that are away are waited for. Throws Failure where
// going on would lose a message.
void RunFeed(const KafkaSettings& settings, const FeedOptions& options, Writer& writer,
             Metrics& metrics, const Shutdown& shutdown);

}  // namespace accrete
