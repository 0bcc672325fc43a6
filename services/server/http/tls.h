// The server's side of TLS, by the rules of its gRPC port.
#pragma once

#include <openssl/ssl.h>

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "services/server/grpc/server.h"

namespace accrete {

// For one thread.
class TlsContexts {
 public:
  // Throws Failure.
  explicit TlsContexts(ServerOptions options);

  // For a new connection, from the files as they are now, or else as they last made sense. Null
  // without TLS.
  [[nodiscard]] std::shared_ptr<SSL_CTX> Current();

 private:
  [[nodiscard]] std::vector<std::filesystem::file_time_type> Times() const;

  ServerOptions options_;
  std::vector<std::filesystem::file_time_type> read_at_;
  std::shared_ptr<SSL_CTX> current_;
};

// Those of the client's certificate, its common name first. None without one.
std::vector<std::string> PeerNames(const SSL* connection);

}  // namespace accrete
