// Who is calling, and which node is to answer. A call for another node's book is passed on to it.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ledger/base/cache.h"
#include "services/server/grpc/call.h"
#include "services/server/grpc/peers.h"
#include "services/server/grpc/place.h"
#include "services/server/grpc/server.h"

namespace accrete {

class Router {
 public:
  Router(const ServerOptions& options, const Ownership& ownership, const Shutdown& shutdown);

  [[nodiscard]] const Access& access() const { return access_; }
  // Throws Unauthenticated.
  [[nodiscard]] Call Identify(const grpc::ServerContext& context) const;

  using There = std::function<grpc::Status(Stub&, grpc::ClientContext&)>;
  // Has the shard's owner do the work, and waits for up to 30 seconds while it has none. Either
  // function may be called again after it has failed. Throws what the owner threw, or NotOwner.
  void Route(const Call& call, int32_t shard, const std::function<void()>& here,
             const There& there) const;

 private:
  void RequireSecret(const grpc::ServerContext& context) const;
  grpc::Status Forward(const Call& call, int32_t shard, const std::string& address,
                       const There& there) const;

  const ServerOptions& options_;
  const Ownership& ownership_;
  const Shutdown& shutdown_;
  Access access_;
  std::string secret_;
  // By address, and by when the certificates last changed.
  Cache<std::pair<std::string, std::filesystem::file_time_type>, std::unique_ptr<Stub>> peers_;
  // These are apart from each other and from the node's own work, so that one partition's trouble
  // reaches no other.
  mutable Places passed_on_{256, "calls that are passed on"};
  mutable Places waiting_{256, "calls that wait for a partition's owner"};
};

}  // namespace accrete
