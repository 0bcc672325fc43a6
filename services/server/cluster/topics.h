// Checks at start-up that the topics suit a cluster.
#pragma once

#include <span>

#include "services/server/cluster/options.h"
#include "services/server/kafka/admin.h"

namespace accrete {

// Creates the commits topic if it is missing, and returns the number of partitions that all have.
// Throws BadInput with all that does not suit, or Failure if the brokers stay away for 30 seconds.
int32_t CheckTopics(const KafkaSettings& settings, const Admin& admin,
                    std::span<const std::string> inputs, const ClusterOptions& options);

}  // namespace accrete
