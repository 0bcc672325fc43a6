// The methods of accrete.v1.LedgerService. Appends are in appending.cc, the two for operators in
// operating.cc, and what binds them all to gRPC in methods.cc.
#pragma once

#include <deque>
#include <map>

#include "services/server/grpc/desk.h"
#include "services/server/grpc/router.h"
#include "services/server/runtime/writer.h"

namespace accrete {

class LedgerService final : public grpc::Service, public Desk {
 public:
  static constexpr int kMaxEventsPerRequest = 50'000;
  static constexpr int kMaxStreams = 64;

  LedgerService(Writer& writer, const Router& router, Metrics& metrics, const Shutdown& shutdown,
                std::optional<SigningKey> signing_key);

  [[nodiscard]] const Access& access() const override { return router_.access(); }
  [[nodiscard]] bool read_only() const override { return false; }
  [[nodiscard]] std::unique_ptr<Backend> Open(const Call& call) override;
  void Invoke(const Call& call, const std::string& method, const google::protobuf::Message& request,
              google::protobuf::Message& response) override;

 private:
  class Routed;
  using Unary = std::function<void(const Call&, const google::protobuf::Message&,
                                   google::protobuf::Message&)>;

  v1::AppendResponse Append(const Call& call, const v1::AppendRequest& request) {
    return StoreAnywhere(call, request, false);
  }
  v1::ConsolidateResponse Consolidate(const Call& call, const v1::ConsolidateRequest& request);
  v1::SignHeadResponse SignHead(const Call& call, const v1::SignHeadRequest& request);
  v1::ResumeFeedsResponse ResumeFeeds(const Call& call, const v1::ResumeFeedsRequest& request);
  void WatchEntries(const Call& call, const v1::WatchEntriesRequest& request,
                    grpc::ServerWriter<v1::WatchEntriesResponse>& stream);
  void GetSnapshot(const Call& call, const v1::GetSnapshotRequest& request,
                   grpc::ServerWriter<v1::GetSnapshotResponse>& stream);
#define ACCRETE_DECLARE_METHOD(Name) \
  v1::Name##Response Name(const Call& call, const v1::Name##Request& request);
  ACCRETE_QUERIES(ACCRETE_DECLARE_METHOD)

  void Bind(const char* method, grpc::internal::RpcMethod::RpcType type,
            grpc::internal::MethodHandler* handler);
  template <typename Request, typename Response>
  void Bind(const char* method, Response (LedgerService::*answer)(const Call&, const Request&));
  template <typename Request, typename Response>
  void Bind(const char* method, void (LedgerService::*answer)(const Call&, const Request&,
                                                              grpc::ServerWriter<Response>&));
  void BindAppendStream();
  // Does the work, and turns what that throws into a status.
  grpc::Status Serve(const char* method, const grpc::ServerContext& context,
                     const std::function<void()>& work);

  void AwaitCommit(const Call& call, const v1::Knowledge& knowledge) const;
  // Returns once a snapshot has every commit of the shard that will ever have a time up to this.
  void AwaitTime(const Call& call, int32_t shard, int64_t micros) const;
  v1::AppendResponse StoreAnywhere(const Call& call, const v1::AppendRequest& request,
                                   bool waits_for_room);
  v1::AppendResponse StoreAt(int32_t shard, const Call& call, const v1::AppendRequest& request,
                             bool waits_for_room);
  v1::AppendResponse StoreHere(int32_t shard, const Call& call, const v1::AppendRequest& request,
                               bool waits_for_room);
  // Moves the request's cursor on.
  void WatchHere(const Call& call, v1::WatchEntriesRequest& request,
                 grpc::ServerWriter<v1::WatchEntriesResponse>& stream, bool& started);
  void RequireRunning() const;

  Writer& writer_;
  const Router& router_;
  Metrics& metrics_;
  const Shutdown& shutdown_;
  const std::optional<SigningKey> signing_key_;
  // gRPC keeps pointers to them.
  std::deque<std::string> paths_;
  std::map<std::string, Unary> unary_;
  Places queries_{kMaxQueries, "queries at once"};
  Places streams_{kMaxStreams, "streams"};
  Places snapshots_{4, "snapshots at once"};
};

}  // namespace accrete
