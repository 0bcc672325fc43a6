// How a node calls the others of its cluster.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>

#include "accrete/v1/service.grpc.pb.h"
#include "services/server/grpc/server.h"

namespace accrete {

using Stub = v1::LedgerService::Stub;

// The header in which a node shows the cluster's secret.
inline constexpr const char* kSecretHeader = "accrete-secret-bin";
// With it, the call is the node's own and no client's.
inline constexpr const char* kOwnCallHeader = "accrete-node";

// Throws BadInput.
std::unique_ptr<Stub> StubOfPeer(const ServerOptions& options, const std::string& address);

// Copies a node's store into an empty directory, and syncs it. Throws Failure, also once it is
// `given_up`.
void FetchSnapshot(const ServerOptions& options, const std::string& address,
                   const std::filesystem::path& directory, const std::function<bool()>& given_up);

}  // namespace accrete
