// The methods of accrete.v1.LedgerService. Appends are in appending.cc.
#pragma once

#include <atomic>

#include "services/queries/queries.h"
#include "services/server/grpc/router.h"
#include "services/server/runtime/writer.h"

namespace accrete {

class LedgerService final : public v1::LedgerService::Service {
 public:
  static constexpr int kMaxEventsPerRequest = 50'000;
  static constexpr int kMaxRequestBytes = 32 << 20;
  static constexpr int kMaxQueries = 64;
  static constexpr int kMaxStreams = 64;

  LedgerService(Writer& writer, const Router& router, Metrics& metrics, const Shutdown& shutdown,
                std::optional<SigningKey> signing_key)
      : writer_(writer),
        router_(router),
        metrics_(metrics),
        shutdown_(shutdown),
        signing_key_(std::move(signing_key)) {}

  grpc::Status Append(grpc::ServerContext* context, const v1::AppendRequest* request,
                      v1::AppendResponse* response) override;
  grpc::Status AppendStream(
      grpc::ServerContext* context,
      grpc::ServerReaderWriter<v1::AppendResponse, v1::AppendRequest>* stream) override;
  grpc::Status WatchEntries(grpc::ServerContext* context, const v1::WatchEntriesRequest* request,
                            grpc::ServerWriter<v1::WatchEntriesResponse>* stream) override;
  grpc::Status Consolidate(grpc::ServerContext* context, const v1::ConsolidateRequest* request,
                           v1::ConsolidateResponse* response) override;
  grpc::Status SignHead(grpc::ServerContext* context, const v1::SignHeadRequest* request,
                        v1::SignHeadResponse* response) override;

#define ACCRETE_DECLARE_METHOD(Name)                                                \
  grpc::Status Name(grpc::ServerContext* context, const v1::Name##Request* request, \
                    v1::Name##Response* response) override;
  ACCRETE_QUERIES(ACCRETE_DECLARE_METHOD)

 private:
  class Routed;
  // Holds one of a limited number of places. Throws Busy.
  class Place {
   public:
    Place(std::atomic<int>& taken, int limit, std::string_view what);
    ~Place() { --taken_; }
    Place(const Place&) = delete;
    Place& operator=(const Place&) = delete;

   private:
    std::atomic<int>& taken_;
  };

  // Identifies the caller, does the work, and turns what that throws into a status.
  grpc::Status Serve(const char* method, const grpc::ServerContext& context,
                     const std::function<void(const Call&)>& work);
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
  std::atomic<int> queries_ = 0;
  std::atomic<int> streams_ = 0;
};

}  // namespace accrete
