// This node in the consumer group, which shares out the partitions.
//
// Partition N of the commits topic stands for partition N of every topic. The member reads no
// message, so nothing that the node does can keep it from polling.
#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <span>
#include <string>

#include "services/server/cluster/options.h"
#include "services/server/kafka/admin.h"
#include "services/server/kafka/group_offsets.h"
#include "services/server/runtime/shutdown.h"

namespace accrete {

// Any thread may use it.
class Membership {
 public:
  Membership(const Admin& admin, const ClusterOptions& options,
             std::span<const std::string> inputs);

  // Joins the group once it is `ready`, and stays until a shutdown is requested.
  void Run(const KafkaSettings& settings, const std::string& address,
           const std::function<bool()>& ready, GroupOffsets& offsets, const Shutdown& shutdown);

  // Zero unless the group has given the partition to this node. Each grant has a higher number.
  [[nodiscard]] uint64_t GrantOf(int32_t partition) const;
  // Asks the brokers whether that still holds. A node that was stalled may not have heard.
  [[nodiscard]] bool Confirms(int32_t partition) const;
  // When they last did so, in microseconds, or 0.
  [[nodiscard]] int64_t ConfirmedAt(int32_t partition) const;
  // The address of the other node that last had it, or empty.
  [[nodiscard]] std::string OwnerOf(int32_t partition) const;
  // The addresses of the nodes that have partitions now. Throws Failure.
  [[nodiscard]] std::set<std::string> Nodes() const;

 private:
  class Rebalancing;
  using Members = std::map<int32_t, Admin::Member>;

  // As they were at some time after the call began. Every broker is asked for all of its groups, so
  // callers share an answer. Throws Failure.
  Members Describe() const;
  // Returns whether the group is stable.
  bool RefreshOwners(const std::string& address);

  const Admin& admin_;
  const ClusterOptions& options_;
  const std::string client_prefix_;
  mutable std::mutex mutex_;
  std::string member_id_;
  std::map<int32_t, uint64_t> grants_;
  uint64_t last_grant_ = 0;
  std::map<int32_t, std::string> owners_;
  mutable std::map<int32_t, int64_t> confirmed_at_;
  std::set<std::string> warned_of_;
  // Only for the thread that runs. Every member hears of every rebalance.
  bool rebalanced_ = true;

  mutable std::mutex describing_;
  mutable std::chrono::steady_clock::time_point described_at_;
  mutable Members described_;
};

}  // namespace accrete
