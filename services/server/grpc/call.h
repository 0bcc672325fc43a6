// One call as this node sees it, whether it came by gRPC or by HTTP.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ledger/base/progress.h"
#include "services/server/grpc/access.h"

namespace grpc {
class ServerContext;
}  // namespace grpc

namespace accrete {

struct Call {
  // Null over HTTP.
  const grpc::ServerContext* context = nullptr;
  // Whether the caller has left, or its deadline has passed. Any thread may ask.
  std::function<bool()> given_up;
  std::optional<std::string> token;
  // Those of a verified certificate, its common name first.
  std::vector<std::string> certificate_names;
  Caller caller;
  Progress progress = NoProgress;
  // Set if another node has passed it on, for this shard. It goes no further.
  std::optional<int32_t> forwarded_for;
  // An append that is only to be checked, and has no receipts.
  bool rehearsal = false;

  // Throws Abandoned.
  void RequireWanted() const;
};

// The token of a header "Bearer TOKEN". Nothing for any other.
std::optional<std::string> BearerIn(std::string_view authorization);

}  // namespace accrete
