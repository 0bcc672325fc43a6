// What a node is told about its cluster.
#pragma once

#include <string>

namespace accrete {

struct ClusterOptions {
  // Empty for a node on its own. It is also the name of the consumer group.
  std::string name;
  std::string commits_topic = "accrete.commits";
  // Where other nodes reach this one. Empty: where it listens.
  std::string advertise;
  // It follows only the partitions that it is given, and starts from no snapshot.
  bool no_standby = false;
};

}  // namespace accrete
