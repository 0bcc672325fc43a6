// The methods of accrete.v1.LedgerService.
#pragma once

#include <atomic>

#include "accrete/v1/service.grpc.pb.h"
#include "services/grpc/access.h"
#include "services/queries/queries.h"
#include "services/runtime/writer.h"

namespace accrete {

class LedgerService final : public v1::LedgerService::Service {
 public:
  static constexpr int kMaxEventsPerRequest = 50'000;
  static constexpr int kMaxRequestBytes = 32 << 20;
  static constexpr int kMaxQueries = 64;
  static constexpr int kMaxStreams = 64;

  LedgerService(Writer& writer, const Access& access, Metrics& metrics, const Shutdown& shutdown)
      : writer_(writer), access_(access), metrics_(metrics), shutdown_(shutdown) {}

  grpc::Status Append(grpc::ServerContext* call, const v1::AppendRequest* request,
                      v1::AppendResponse* response) override;
  grpc::Status AppendStream(
      grpc::ServerContext* call,
      grpc::ServerReaderWriter<v1::AppendResponse, v1::AppendRequest>* stream) override;
  grpc::Status WatchEntries(grpc::ServerContext* call, const v1::WatchEntriesRequest* request,
                            grpc::ServerWriter<v1::WatchEntriesResponse>* stream) override;

#define ACCRETE_DECLARE_METHOD(Name)                                             \
  grpc::Status Name(grpc::ServerContext* call, const v1::Name##Request* request, \
                    v1::Name##Response* response) override;
  ACCRETE_QUERIES(ACCRETE_DECLARE_METHOD)

 private:
  // Identifies the caller, does the work, and turns what that throws into a status.
  grpc::Status Serve(const char* method, const grpc::ServerContext& call,
                     const std::function<void(const Caller&)>& work);
  template <typename Request>
  auto Query(const grpc::ServerContext& call, const Caller& caller, const Request& request);
  void AwaitCommit(const grpc::ServerContext& call, const Caller& caller,
                   const v1::Knowledge& knowledge) const;
  v1::AppendResponse Store(const grpc::ServerContext& call, const Caller& caller,
                           const v1::AppendRequest& request, bool waits_for_room);
  void Watch(const grpc::ServerContext& call, const Caller& caller,
             const v1::WatchEntriesRequest& request,
             grpc::ServerWriter<v1::WatchEntriesResponse>& stream);
  void RequireRunning() const;

  Writer& writer_;
  const Access& access_;
  Metrics& metrics_;
  const Shutdown& shutdown_;
  std::atomic<int> queries_ = 0;
  std::atomic<int> streams_ = 0;
};

}  // namespace accrete
