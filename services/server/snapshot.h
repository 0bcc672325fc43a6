// Starts a new node from the files of a running one, so that it need not replay every commit.
#pragma once

#include "services/server/service.h"

namespace accrete {

// Does nothing if the node has a store. If no other can give one, it logs why, and the node then
// replays the topic. Throws Failure if it is interrupted.
void StartFromSnapshot(const ServiceOptions& options, const Cluster& cluster);

}  // namespace accrete
