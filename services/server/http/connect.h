// The service's unary methods in the Connect protocol, and that protocol's errors.
#pragma once

#include <chrono>
#include <optional>
#include <string>

#include "services/server/grpc/desk.h"
#include "services/server/http/exchange.h"

namespace accrete {

// The method that a path names. Nothing for a path outside the service. Throws HttpRefusal.
std::optional<std::string> MethodAt(const std::string& path);

// Throws BadInput.
std::optional<std::chrono::milliseconds> TimeoutOf(const Exchange& exchange);

struct ConnectAnswer {
  std::string content_type;
  std::string body;
};

// Reads the request's body. Throws what the method does, or HttpRefusal.
ConnectAnswer AnswerConnect(Desk& desk, const Call& call, const std::string& method,
                            Exchange& exchange);

// For the exception that is being handled.
HttpRefusal CurrentRefusal();

}  // namespace accrete
