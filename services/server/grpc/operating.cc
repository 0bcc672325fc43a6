// ResumeFeeds and GetSnapshot.
#include "ledger/log/positions.h"
#include "services/server/grpc/ledger_service.h"
#include "services/server/runtime/log.h"

namespace accrete {

v1::ResumeFeedsResponse LedgerService::ResumeFeeds(const Call& call,
                                                   const v1::ResumeFeedsRequest& request) {
  call.caller.Require(v1::AccessList::Grant::CLOSE, "*");
  const Ownership& ownership = writer_.ownership();
  v1::ResumeFeedsResponse all;
  for (int32_t shard = 0; shard < ownership.shards(); ++shard) {
    if (call.forwarded_for.value_or(shard) != shard) continue;
    std::vector<Resumed> resumed;
    const auto resume = [&](Overlay& store) {
      resumed = ResumeInputs(store,
                             [&](int32_t own) { return ownership.ShardOfPartition(own) == shard; });
    };
    const auto here = [&] {
      writer_.Run({.change = resume, .shard = shard});
      for (const auto& [partition, reason] : resumed) {
        LogLine(Level::kWarning, "resumed", {{"caller", call.caller.name}, {"reason", reason}});
        v1::ResumedFeed& feed = *all.add_feeds();
        feed.set_topic(partition.first);
        feed.set_partition(partition.second);
        feed.set_reason(reason);
      }
    };
    router_.Route(call, shard, here, [&](Stub& peer, grpc::ClientContext& context) {
      v1::ResumeFeedsResponse response;
      grpc::Status status = peer.ResumeFeeds(&context, request, &response);
      all.MergeFrom(response);
      return status;
    });
  }
  return all;
}

void LedgerService::GetSnapshot(const Call& call, const v1::GetSnapshotRequest& /*request*/,
                                grpc::ServerWriter<v1::GetSnapshotResponse>& stream) {
  call.caller.Require(v1::AccessList::Grant::READ, "*");
  if (!writer_.ownership().clustered())
    throw HeldBack("a snapshot is for a new node of a cluster; use `accrete backup`");
  const Place place(snapshots_);
  v1::GetSnapshotResponse response;
  writer_.CopyFiles([&](const std::string& name, std::string_view piece) {
    RequireRunning();
    response.set_file(name);
    response.set_piece(piece.data(), piece.size());
    if (!stream.Write(response)) throw Abandoned();
  });
}

}  // namespace accrete
