#include "services/server/grpc/client.h"

#include <thread>

#include "accrete/v1/service.grpc.pb.h"
#include "services/server/grpc/channel.h"
#include "services/server/grpc/status.h"

namespace accrete {
namespace {

class GrpcClient final : public Client {
 public:
  explicit GrpcClient(const ClientOptions& options)
      : options_(options), stub_(ChannelTo(options)) {}

#define ACCRETE_ASK_REMOTELY(Name)                                    \
  v1::Name##Response Ask(const v1::Name##Request& request) override { \
    return Call(&Stub::Name, request);                                \
  }
  ACCRETE_QUERIES(ACCRETE_ASK_REMOTELY)

  v1::ConsolidateResponse Consolidate(const v1::ConsolidateRequest& request) override {
    return Call(&Stub::Consolidate, request);
  }
  v1::AppendResponse Append(const v1::AppendRequest& request) override {
    return Call(&Stub::Append, request);
  }
  v1::SignHeadResponse SignHead(const v1::SignHeadRequest& request) override {
    return Call(&Stub::SignHead, request);
  }
  v1::ResumeFeedsResponse ResumeFeeds() override {
    return Call(&Stub::ResumeFeeds, v1::ResumeFeedsRequest());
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
