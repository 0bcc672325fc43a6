#include "services/server/grpc/channel.h"

#include <algorithm>

#include "services/server/runtime/system.h"

namespace accrete {

std::shared_ptr<grpc::Channel> ChannelTo(const ClientOptions& options,
                                         grpc::ChannelArguments arguments) {
  const auto contents = [](const std::string& path) {
    return path.empty() ? "" : ReadSmallFile(path);
  };
  if (options.tls_certificate.empty() != options.tls_key.empty()) {
    throw BadInput("a client certificate needs both --tls-cert and --tls-key; give them");
  }
  if (std::ranges::any_of(options.token, [](char c) { return c <= ' ' || c > '~'; })) {
    throw BadInput("the token holds a space or a character that is not ASCII; check it");
  }
  const bool tls = options.tls || !options.tls_authority.empty() || !options.tls_key.empty();
  const bool loopback = IsLoopback(options.server);
  if (!tls && !loopback && !options.token.empty()) {
    throw BadInput("the token would cross the network in the clear; add --tls or --tls-ca");
  }
  arguments.SetMaxReceiveMessageSize(-1);
  if (loopback) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return grpc::CreateCustomChannel(
      options.server,
      tls ? grpc::SslCredentials({contents(options.tls_authority), contents(options.tls_key),
                                  contents(options.tls_certificate)})
          : grpc::InsecureChannelCredentials(),
      arguments);
}

}  // namespace accrete
