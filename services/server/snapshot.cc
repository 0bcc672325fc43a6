#include "services/server/snapshot.h"

#include <chrono>

#include "services/engine/calculate.h"
#include "services/server/grpc/peers.h"
#include "services/server/runtime/log.h"
#include "services/support/scratch.h"

namespace accrete {
namespace {

void CopyStoreOf(const std::string& node, const ServiceOptions& options) {
  ScratchDirectory scratch(options.store);
  FetchSnapshot(options.server, node, scratch.path(), options.interrupted);
  {
    // The other node may run another version.
    const Store copy(scratch.path(), Store::Mode::kRead);
    const std::unique_ptr<View> view = copy.Snapshot();
    RequireSharedOnlyOn(*view, options.cluster.commits_topic);
    for (const BookId& book : ListBooks(*view)) RequireCurrentCaches(*view, book);
  }
  scratch.Keep("FORMAT");
}

// A group that is rebalancing names nobody, and so does one that has no member.
std::set<std::string> RunningNodes(const Cluster& cluster) {
  try {
    return cluster.Nodes();
  } catch (const Failure&) {
    return {};
  }
}

}  // namespace

void StartFromSnapshot(const ServiceOptions& options, const Cluster& cluster) {
  if (options.cluster.no_standby || Store::Exists(options.store)) return;
  const auto start = std::chrono::steady_clock::now();
  for (const std::string& node : RunningNodes(cluster)) {
    try {
      LogLine(Level::kInfo, "asking for a snapshot", {{"node", node}});
      CopyStoreOf(node, options);
      const auto took = std::chrono::duration_cast<std::chrono::milliseconds>(
          std::chrono::steady_clock::now() - start);
      return LogLine(Level::kInfo, "started from a snapshot",
                     {{"node", node}, {"milliseconds", std::to_string(took.count())}});
    } catch (const std::runtime_error& error) {
      if (options.interrupted()) throw Failure("interrupted while copying a snapshot");
      LogLine(Level::kWarning, "cannot start from a snapshot",
              {{"node", node}, {"error", error.what()}});
    }
  }
}

}  // namespace accrete
