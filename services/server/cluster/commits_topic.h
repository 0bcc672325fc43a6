// One partition of the commits topic: every change to the log of its books, write by write.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "ledger/log/view.h"
#include "services/server/cluster/options.h"
#include "services/server/kafka/producer.h"
#include "services/server/runtime/shutdown.h"

namespace accrete {

inline constexpr size_t kPieceBytes = 500'000;

// The cluster that wrote first to a commits topic, or nothing while it is empty. Throws Failure.
std::optional<std::string> ClusterOfTopic(const KafkaSettings& settings, const std::string& topic,
                                          int32_t partitions);

// It serves one thread at a time. After a Failure it must not be used again.
class CommitsPartition {
 public:
  // Fences whoever wrote to it before. Throws Failure.
  CommitsPartition(const KafkaSettings& settings, const ClusterOptions& options, int32_t partition,
                   const Shutdown& shutdown);

  [[nodiscard]] const std::string& topic() const { return options_.commits_topic; }
  [[nodiscard]] int32_t partition() const { return partition_; }

  // Publishes the changes to the log among these, in one transaction. Returns the offset after it.
  int64_t Publish(const Overlay& changes);

  // Takes in a write, and the offset after it.
  using Visitor = std::function<void(Overlay changes, int64_t next)>;
  // The writes from one offset up to another, while `wanted`. Throws Damage if any is gone.
  void Read(int64_t from, int64_t end, const std::function<bool()>& wanted,
            const Visitor& visit) const;

 private:
  [[noreturn]] void Damaged(int64_t offset, const std::string& what) const;

  const KafkaSettings& settings_;
  const ClusterOptions& options_;
  int32_t partition_;
  Producer producer_;
};

}  // namespace accrete
