// A node among others. Kafka shares out the partitions, keeps every commit, and fences former
// owners; docs/cluster.md says how.
#pragma once

#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "services/server/cluster/commits_topic.h"
#include "services/server/cluster/membership.h"
#include "services/server/cluster/standby.h"
#include "services/server/runtime/writer.h"

namespace accrete {

class Cluster final : public Ownership {
 public:
  // Checks the topics. `options` and `shutdown` must outlive it. Throws BadInput or Failure.
  Cluster(const KafkaSettings& settings, const ClusterOptions& options,
          std::span<const std::string> inputs, std::string store, const Shutdown& shutdown);

  // For its clients. They all use the cluster's group, so that no right to another is needed.
  [[nodiscard]] const KafkaSettings& settings() const { return settings_; }
  // The addresses of the nodes that are running. Throws Failure.
  [[nodiscard]] std::set<std::string> Nodes() const { return membership_.Nodes(); }

  // Each needs a thread, and runs until a shutdown is requested. The last two throw Damage.
  void StayInGroup(const std::string& address, GroupOffsets& offsets);
  void StandBy(Writer& writer, Metrics& metrics);
  // Takes the shard over whenever the group gives it to this node.
  void Keep(int32_t shard, Writer& writer);

  [[nodiscard]] int32_t shards() const override { return static_cast<int32_t>(shards_.size()); }
  [[nodiscard]] int32_t ShardOf(std::string_view book) const override;
  [[nodiscard]] uint64_t TermOf(int32_t shard) const override;
  [[nodiscard]] bool IsGranted(int32_t shard) const override {
    return membership_.GrantOf(shard) != 0;
  }
  [[nodiscard]] std::string TroubleWith(int32_t shard) const override;
  [[nodiscard]] bool WasOursAt(int32_t shard, int64_t micros) const override;
  [[nodiscard]] std::string OwnerOf(int32_t shard) const override {
    return membership_.OwnerOf(shard);
  }
  void Publish(int32_t shard, uint64_t term, Overlay& changes) override;

 private:
  struct Tenure {
    uint64_t grant = 0;
    uint64_t term = 0;
    std::shared_ptr<CommitsPartition> partition;
  };

  // Empty unless it is ours.
  [[nodiscard]] Tenure TenureOf(int32_t shard) const;
  void TakeOver(int32_t shard, uint64_t grant, Writer& writer);
  // Ends that term, if it still runs.
  void End(int32_t shard, uint64_t term, const std::string& why);
  void NoteTrouble(int32_t shard, const std::string& trouble);
  // An owner that has nothing to write would not notice a topic that was replaced.
  void CheckEnd(int32_t shard, uint64_t term, const Writer& writer);
  // Notes it in the store, so that the node stops on every start. Throws Damage.
  [[noreturn]] void StopFor(const TopicReplaced& replaced, Writer& writer) const;

  const KafkaSettings settings_;
  const ClusterOptions& options_;
  const std::string store_;
  const Shutdown& shutdown_;
  Admin admin_;
  Membership membership_;
  mutable std::mutex mutex_;
  std::vector<Tenure> shards_;
  uint64_t last_term_ = 0;
  std::map<int32_t, std::string> troubles_;
  Standby standby_;
};

}  // namespace accrete
