// A connection to a server.
#pragma once

#include <grpcpp/grpcpp.h>

#include <memory>

#include "services/server/grpc/client.h"

namespace accrete {

// Throws BadInput.
std::shared_ptr<grpc::Channel> ChannelTo(const ClientOptions& options,
                                         grpc::ChannelArguments arguments = {});

}  // namespace accrete
