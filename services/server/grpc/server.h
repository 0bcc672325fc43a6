// The gRPC server, with health and reflection.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "services/audit/signing_keys.h"
#include "services/server/runtime/writer.h"

namespace accrete {

class Desk;

struct ServerOptions {
  std::string listen = "127.0.0.1:7017";
  // HOST:PORT, or empty for no HTTP.
  std::string http;
  // Paths. With a client authority, certificates are verified against it.
  std::string tls_certificate;
  std::string tls_key;
  std::string tls_client_authority;
  std::string access_list;
  // Allows an address beyond loopback without TLS and authentication.
  bool insecure = false;
  // Paths, for passing calls on within a cluster: the authority of the other nodes' certificates,
  // and a secret that all share.
  std::string cluster_authority;
  std::string cluster_secret;
  // Without it, no head is signed.
  std::optional<SigningKey> signing_key;

  // Throws BadInput.
  void Check() const;
};

class Server {
 public:
  // Starts listening. The arguments must outlive it. Throws BadInput or Failure.
  Server(const ServerOptions& options, Writer& writer, Metrics& metrics, const Shutdown& shutdown);
  // Gives calls that are under way a few seconds to end.
  ~Server();

  // With the real port, if 0 was asked for.
  [[nodiscard]] const std::string& address() const;
  [[nodiscard]] Desk& desk();

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace accrete
