// Takes connections, with or without TLS, and reads their requests. It alone uses Boost.Beast.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>

#include "services/server/grpc/server.h"
#include "services/server/http/exchange.h"

namespace accrete {

struct HttpLimits {
  static constexpr size_t kConnections = 256;
  static constexpr size_t kHeadBytes = 32 << 10;
  // For a handshake, for the head of each request, and for each MiB of a body.
  static constexpr std::chrono::seconds kToRead{10};
  // For each 256 KiB.
  static constexpr std::chrono::seconds kToWrite{30};
};

// Each connection has a thread.
class Listener {
 public:
  struct Handlers {
    std::function<void(Exchange&)> answer;
    // For a request that could not be read, or that there is no room for.
    std::function<void(Exchange&, const HttpRefusal&)> refuse;
  };

  // Listens at `options.http`. Throws BadInput or Failure.
  Listener(const ServerOptions& options, Handlers handlers);
  // Gives requests that are under way a few seconds to end.
  ~Listener();
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;

  // As in "http://127.0.0.1:7080/", with the real port if 0 was asked for.
  [[nodiscard]] const std::string& url() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace accrete
