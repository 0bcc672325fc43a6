#include "services/grpc/client.h"

#include <grpcpp/grpcpp.h>

#include <algorithm>
#include <thread>

#include "accrete/v1/service.grpc.pb.h"
#include "services/grpc/status.h"
#include "services/runtime/system.h"

namespace accrete {
namespace {

std::shared_ptr<grpc::Channel> ChannelTo(const ClientOptions& options) {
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
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  if (loopback) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return grpc::CreateCustomChannel(
      options.server,
      tls ? grpc::SslCredentials({contents(options.tls_authority), contents(options.tls_key),
                                  contents(options.tls_certificate)})
          : grpc::InsecureChannelCredentials(),
      arguments);
}

class GrpcClient final : public Client {
 public:
  explicit GrpcClient(const ClientOptions& options)
      : options_(options), stub_(ChannelTo(options)) {}

#define ACCRETE_ASK_REMOTELY(Name)                                    \
  v1::Name##Response Ask(const v1::Name##Request& request) override { \
    return Call(&Stub::Name, request);                                \
  }
  ACCRETE_QUERIES(ACCRETE_ASK_REMOTELY)

  v1::AppendResponse Append(const v1::AppendRequest& request) override {
    return Call(&Stub::Append, request);
  }

 private:
  using Stub = v1::LedgerService::Stub;

  // Every method is safe to repeat, so a busy server is asked again a few times.
  template <typename Request, typename Response>
  Response Call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                const Request& request) {
    const auto deadline = std::chrono::system_clock::now() + options_.timeout;
    for (std::chrono::milliseconds pause(50);; pause *= 2) {
      grpc::ClientContext call;
      call.set_deadline(deadline);
      if (!options_.token.empty()) call.AddMetadata("authorization", "Bearer " + options_.token);
      Response response;
      const grpc::Status status = (stub_.*method)(&call, request, &response);
      if (status.error_code() != grpc::RESOURCE_EXHAUSTED || pause > std::chrono::seconds(5)) {
        Rethrow(status, options_.server);
        return response;
      }
      std::this_thread::sleep_for(pause);
    }
  }

  ClientOptions options_;
  Stub stub_;
};

}  // namespace

std::unique_ptr<Client> Connect(const ClientOptions& options) {
  return std::make_unique<GrpcClient>(options);
}

}  // namespace accrete
