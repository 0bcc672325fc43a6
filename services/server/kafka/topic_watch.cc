#include "services/server/kafka/topic_watch.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "services/server/runtime/log.h"

namespace accrete {
namespace {

constexpr std::chrono::milliseconds kBetweenLooks(2'000);
constexpr std::chrono::milliseconds kBetweenLooksWhileMissing(500);
constexpr std::chrono::seconds kBetweenSettings(30);

bool SettingHas(const Admin::Config& config, const std::string& name, std::string_view word) {
  return config.contains(name) && config.at(name).find(word) != std::string::npos;
}

// Once, for as long as it stays the same.
void Complain(std::string& last, std::string_view message, const std::string& topic,
              const std::string& detail) {
  const std::string whole = fmt::format("{} {}", message, detail);
  if (std::exchange(last, whole) != whole)
    LogLine(Level::kWarning, message, {{"topic", topic}, {"detail", detail}});
}

}  // namespace

std::string UnfitAsInput(const std::string& topic, const Admin::Config& config) {
  if (!SettingHas(config, "cleanup.policy", "compact")) return "";
  return fmt::format(
      "{} has cleanup.policy={}, which keeps only the last event of each book; set it to delete",
      topic, config.at("cleanup.policy"));
}

TopicWatch::TopicWatch(const KafkaSettings& settings, const std::vector<std::string>& topics,
                       const Writer& writer, Metrics& metrics)
    : admin_(settings), topics_(topics), writer_(writer), metrics_(metrics) {
  for (const std::string& topic : topics_) {
    states_[topic];
    metrics_.NoteAnswer(topic);
    metrics_.CountConsumed(topic, 0);
  }
}

void TopicWatch::Run(const Shutdown& shutdown) {
  std::map<std::string, Notes> notes;
  while (!shutdown.requested()) {
    bool all = true;
    for (const std::string& topic : topics_)
      all = !shutdown.requested() && Look(topic, notes[topic]) && all;
    const auto due = Clock::now() + (all ? kBetweenLooks : kBetweenLooksWhileMissing);
    while (!shutdown.requested() && !hurried_.exchange(false) && Clock::now() < due)
      shutdown.Sleep(std::chrono::milliseconds(20));
  }
}

bool TopicWatch::Look(const std::string& topic, Notes& notes) {
  TopicState state = StateOf(topic);
  const auto keep = [&] {
    const std::lock_guard lock(mutex_);
    states_[topic] = state;
  };
  try {
    const int32_t partitions = admin_.PartitionsOf(topic);
    if (partitions > 0) {
      if (Clock::now() >= notes.settings_due) ReadSettings(topic, state, notes);
      // The other partitions are read even while one has no leader.
      state.partitions = partitions;
      keep();
      const Ownership& ownership = writer_.ownership();
      std::vector<int32_t> own;
      for (int32_t partition = 0; partition < partitions; ++partition) {
        if (ownership.IsGranted(ownership.ShardOfPartition(partition))) own.push_back(partition);
      }
      state.ends = admin_.EndsOf(topic, own);
      keep();
      Report(topic, state);
      if (!std::exchange(notes.complaint, "").empty())
        LogLine(Level::kInfo, "a topic answers again", {{"topic", topic}});
      return true;
    }
    notes.settings_due = {};
    Complain(notes.complaint, "waiting for a topic to be created", topic, "it does not exist");
  } catch (const Damage&) {
    throw;
  } catch (const Failure& failure) {
    Complain(notes.complaint,
             "a topic does not answer; check the brokers, the login and its rights", topic,
             failure.what());
  }
  const std::lock_guard lock(mutex_);
  std::erase_if(offsets_, [&](const auto& offset) { return offset.first.first == topic; });
  return false;
}

void TopicWatch::ReadSettings(const std::string& topic, TopicState& state, Notes& notes) const {
  try {
    const Admin::Config config = admin_.ConfigOf(topic);
    state.unfit = UnfitAsInput(topic, config);
    if (SettingHas(config, "unclean.leader.election.enable", "true")) {
      Complain(notes.settings_complaint, "a topic may lose events when a broker fails", topic,
               "set unclean.leader.election.enable to false");
    }
  } catch (const Failure& failure) {
    Complain(notes.settings_complaint,
             "cannot tell whether a topic is compacted, which would lose events; grant "
             "DescribeConfigs on it",
             topic, failure.what());
  }
  if (state.unfit.empty()) notes.settings_due = Clock::now() + kBetweenSettings;
}

void TopicWatch::Report(const std::string& topic, const TopicState& state) {
  metrics_.NoteAnswer(topic);
  const std::unique_ptr<View> view = writer_.Snapshot();
  const std::lock_guard lock(mutex_);
  for (int32_t id = 0; id < state.partitions; ++id) {
    const Partition partition(topic, id);
    offsets_.erase(partition);
    if (!state.ends.contains(id)) {
      metrics_.SetLag(partition, 0);
      continue;
    }
    const std::optional<FeedPosition> position = PositionOf(*view, partition);
    if (position) offsets_[partition] = position->next;
    metrics_.SetLag(partition,
                    std::max<int64_t>(0, state.ends.at(id) - (position ? position->next : 0)));
  }
}

TopicState TopicWatch::StateOf(const std::string& topic) const {
  const std::lock_guard lock(mutex_);
  return states_.at(topic);
}

std::map<Partition, int64_t> TopicWatch::Offsets() const {
  const std::lock_guard lock(mutex_);
  return offsets_;
}

}  // namespace accrete
