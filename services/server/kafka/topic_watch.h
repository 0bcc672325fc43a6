// Keeps asking the brokers about the input topics. A consumer alone cannot tell a quiet topic from
// one that it no longer reaches.
#pragma once

#include <atomic>
#include <chrono>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "ledger/log/positions.h"
#include "services/server/kafka/admin.h"
#include "services/server/runtime/writer.h"

namespace accrete {

// Why a topic with these settings cannot be an input, or empty.
std::string UnfitAsInput(const std::string& topic, const Admin::Config& config);

struct TopicState {
  // Zero until it has been found.
  int32_t partitions = 0;
  // Of those that are this node's, as they were at one moment.
  std::map<int32_t, int64_t> ends;
  // See UnfitAsInput.
  std::string unfit;
};

// Any thread may use it.
class TopicWatch {
 public:
  // The arguments must outlive it.
  TopicWatch(const KafkaSettings& settings, const std::vector<std::string>& topics,
             const Writer& writer, Metrics& metrics);

  // Needs a thread, and keeps the metrics of lag until a shutdown is requested.
  void Run(const Shutdown& shutdown);

  [[nodiscard]] TopicState StateOf(const std::string& topic) const;
  // Has it ask again at once.
  void Hurry() { hurried_ = true; }
  // How far this node has stored its partitions, of the topics that answer.
  [[nodiscard]] std::map<Partition, int64_t> Offsets() const;

 private:
  using Clock = std::chrono::steady_clock;
  // Only for the watch's own thread.
  struct Notes {
    Clock::time_point settings_due;
    std::string complaint;
    std::string settings_complaint;
  };

  // Returns whether it has answered.
  bool Look(const std::string& topic, Notes& notes);
  void ReadSettings(const std::string& topic, TopicState& state, Notes& notes) const;
  void Report(const std::string& topic, const TopicState& state);

  Admin admin_;
  const std::vector<std::string>& topics_;
  const Writer& writer_;
  Metrics& metrics_;
  std::atomic<bool> hurried_ = false;
  mutable std::mutex mutex_;
  std::map<std::string, TopicState> states_;
  std::map<Partition, int64_t> offsets_;
};

}  // namespace accrete
