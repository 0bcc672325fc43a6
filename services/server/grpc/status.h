// Errors as gRPC status codes, and back.
#pragma once

#include <grpcpp/support/status.h>

#include <string>

namespace accrete {

// For the exception that is being handled.
grpc::Status CurrentStatus();

// Throws so that CurrentStatus gives another node's status again, unless that is OK.
void Relay(const grpc::Status& status);

// Throws what the server threw, as nearly as the status tells.
void Rethrow(const grpc::Status& status, const std::string& server);

std::string CodeName(grpc::StatusCode code);

}  // namespace accrete
