// Consumes topics into the ledger.
//
// The store holds the offsets, and the feed assigns itself the partitions that its node owns. So no
// rebalance can hand one to a store that is not up to date, and a long close holds up no group.
#pragma once

#include <string>
#include <vector>

#include "services/server/kafka/settings.h"
#include "services/server/runtime/writer.h"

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
