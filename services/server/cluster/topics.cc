#include "services/server/cluster/topics.h"

#include <fmt/format.h>

#include <chrono>
#include <thread>
#include <vector>

#include "services/server/cluster/commits_topic.h"
#include "services/server/kafka/topic_watch.h"
#include "services/server/runtime/log.h"

namespace accrete {
namespace {

constexpr int32_t kPartitionsWithoutInputs = 12;
constexpr int32_t kMaxPartitions = 256;

// Any other value could drop a commit.
const Admin::Config kKeepsEverything = {{"cleanup.policy", "delete"},
                                        {"retention.bytes", "-1"},
                                        {"retention.ms", "-1"},
                                        {"unclean.leader.election.enable", "false"}};

void Refuse(const std::vector<std::string>& problems) {
  if (!problems.empty())
    throw BadInput(
        fmt::format("the topics do not suit a cluster:\n  {}", fmt::join(problems, "\n  ")));
}

void CheckCommitsTopic(const std::string& topic, Admin::Config config, size_t replicas,
                       std::vector<std::string>& problems) {
  for (const auto& [name, value] : kKeepsEverything) {
    if (config[name] != value)
      problems.push_back(fmt::format("{} has {}={}, which could drop commits; set it to {}", topic,
                                     name, config[name], value));
  }
  constexpr size_t kLeast = kPieceBytes + 100'000;
  if (std::stoull(config.at("max.message.bytes")) < kLeast)
    problems.push_back(
        fmt::format("{} has too low a max.message.bytes; set it to {} or more", topic, kLeast));
  if (replicas < 2 || config["min.insync.replicas"] == "1") {
    LogLine(Level::kWarning,
            "a commit may rest on one broker's disk; use 3 replicas and min.insync.replicas=2",
            {{"topic", topic}});
  }
}

void CheckInput(const Admin& admin, const std::string& topic, std::vector<std::string>& problems) {
  try {
    if (std::string unfit = UnfitAsInput(topic, admin.ConfigOf(topic)); !unfit.empty())
      problems.push_back(std::move(unfit));
  } catch (const Failure&) {
    return;  // The topic's watch warns of it.
  }
}

// A node on another topic than the rest would own every partition of it, and fork the books.
void CheckRunningNodes(const Admin& admin, const ClusterOptions& options,
                       std::vector<std::string>& problems) {
  for (const auto& [partition, member] : admin.Assignments(options.name)) {
    if (member.topic == options.commits_topic) continue;
    problems.push_back(
        fmt::format("the running nodes of cluster {} keep their commits in {}; give that as "
                    "--kafka-commits-topic",
                    options.name, member.topic));
    return;
  }
}

int32_t CheckOnce(const KafkaSettings& settings, const Admin& admin,
                  std::span<const std::string> inputs, const ClusterOptions& options) {
  const std::string& commits = options.commits_topic;
  std::map<std::string, Admin::TopicShape> topics = admin.Topics();
  std::vector<std::string> problems;
  CheckRunningNodes(admin, options, problems);
  std::string first = topics.contains(commits) ? commits : "";
  for (const std::string& topic : inputs) {
    if (!topics.contains(topic)) {
      problems.push_back(topic + " does not exist, or may not be read; create it, and grant Read");
      continue;
    }
    CheckInput(admin, topic, problems);
    if (first.empty()) {
      first = topic;
    } else if (topics[topic].partitions != topics[first].partitions) {
      problems.push_back(
          fmt::format("{} has {} partitions and {} has {}; give them the same number", topic,
                      topics[topic].partitions, first, topics[first].partitions));
    }
  }
  const int32_t partitions = first.empty() ? kPartitionsWithoutInputs : topics[first].partitions;
  if (partitions > kMaxPartitions)
    problems.push_back(
        fmt::format("{} has {} partitions; keep it to {}", first, partitions, kMaxPartitions));
  if (!topics.contains(commits)) {
    Refuse(problems);
    admin.Create(commits, partitions, kKeepsEverything);
    throw Failure("topic " + commits + " was created, and has not appeared");
  }
  CheckCommitsTopic(commits, admin.ConfigOf(commits), topics[commits].replicas, problems);
  if (const auto owner = ClusterOfTopic(settings, commits, partitions);
      owner && *owner != options.name) {
    problems.push_back(
        fmt::format("{} belongs to {}; check --cluster, or give another --kafka-commits-topic",
                    commits, owner->empty() ? "another program" : "cluster " + *owner));
  }
  Refuse(problems);
  return partitions;
}

}  // namespace

int32_t CheckTopics(const KafkaSettings& settings, const Admin& admin,
                    std::span<const std::string> inputs, const ClusterOptions& options) {
  const auto limit = std::chrono::steady_clock::now() + std::chrono::seconds(30);
  while (true) {
    try {
      return CheckOnce(settings, admin, inputs, options);
    } catch (const Failure&) {
      if (std::chrono::steady_clock::now() > limit) throw;
      std::this_thread::sleep_for(std::chrono::milliseconds(200));
    }
  }
}

}  // namespace accrete
