#include "services/server/kafka/feed_partitions.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "services/server/runtime/log.h"

namespace accrete {
namespace {

constexpr std::chrono::milliseconds kBetweenDiscoveries(100);
constexpr std::chrono::seconds kBetweenChecks(5);
constexpr std::chrono::seconds kBetweenChecksWhileQuiet(60);

void LogAbout(const Partition& partition, Level level, std::string_view message,
              std::string_view field, const std::string& value) {
  LogLine(level, message,
          {{"topic", partition.first},
           {"partition", std::to_string(partition.second)},
           {field, value}});
}

// After these the library would skip messages.
bool IsUnreadable(RdKafka::ErrorCode error) {
  return error == RdKafka::ERR__BAD_MSG || error == RdKafka::ERR__BAD_COMPRESSION ||
         error == RdKafka::ERR__NOT_IMPLEMENTED;
}

}  // namespace

FeedPartitions::FeedPartitions(const KafkaSettings& settings, const FeedOptions& options,
                               TopicWatch& watch, const Writer& writer, Metrics& metrics,
                               Reader& reader)
    : options_(options),
      watch_(watch),
      writer_(writer),
      ownership_(writer.ownership()),
      metrics_(metrics),
      reader_(reader),
      witness_(settings),
      terms_(static_cast<size_t>(ownership_.shards())) {}

uint64_t FeedPartitions::TermOf(const Partition& partition) const {
  return terms_.at(static_cast<size_t>(ownership_.ShardOfPartition(partition.second)));
}

void FeedPartitions::Tend() {
  EndIfAnyStopped();
  FollowOwnership();
  if (Clock::now() >= discover_at_) {
    for (const std::string& topic : options_.topics) Discover(topic);
    discover_at_ = Clock::now() + kBetweenDiscoveries;
  }
  hurried_ = false;
  for (auto& [partition, reading] : readings_) Tend(partition, reading);
  for (const Witness::Answer& answer : witness_.NewAnswers()) Hear(answer);
}

// It first hears of the other partitions, so that the operator accepts one loss and not a series.
void FeedPartitions::EndIfAnyStopped() {
  if (ownership_.clustered() || options_.skip_expired) return;
  std::vector<std::string_view> reasons;
  bool settled = true;
  for (const auto& [partition, reading] : readings_) {
    if (reading.state == State::kStopped) reasons.push_back(reading.position.stopped);
    settled = settled && (reading.state == State::kStopped || reading.answered);
  }
  if (reasons.empty()) return;
  if (!first_stop_) first_stop_ = Clock::now();
  if (Clock::now() - *first_stop_ < std::chrono::seconds(settled ? 1 : 5)) return;
  throw Failure(fmt::format("{}; {}", fmt::join(reasons, "; "), options_.how_to_resume));
}

void FeedPartitions::FollowOwnership() {
  for (int32_t shard = 0; shard < ownership_.shards(); ++shard) {
    const uint64_t term = ownership_.TermOf(shard);
    if (std::exchange(terms_[static_cast<size_t>(shard)], term) == term) continue;
    Drop([&](const Partition& own) { return ownership_.ShardOfPartition(own.second) == shard; });
    discover_at_ = {};
  }
}

void FeedPartitions::Drop(const std::function<bool(const Partition&)>& which) {
  std::erase_if(readings_, [&](const auto& entry) {
    if (!which(entry.first)) return false;
    reader_.Stop(entry.first);
    witness_.Forget(entry.first);
    metrics_.SetStopped(entry.first, false);
    return true;
  });
}

void FeedPartitions::Discover(const std::string& topic) {
  const TopicState state = watch_.StateOf(topic);
  if (ownership_.clustered() && state.partitions > ownership_.shards()) {
    throw Failure(fmt::format(
        "topic {} has gained partitions, which moves its books; see docs/cluster.md", topic));
  }
  if (!state.unfit.empty() && !ownership_.clustered()) throw Failure("topic " + state.unfit);
  if (std::exchange(unfit_[topic], state.unfit) != state.unfit) {
    Drop([&](const Partition& own) { return own.first == topic; });
    for (int32_t id = 0; id < state.partitions; ++id)
      metrics_.SetStopped({topic, id}, !state.unfit.empty());
    if (!state.unfit.empty())
      LogLine(Level::kError, "stopped reading", {{"topic", topic}, {"reason", state.unfit}});
  }
  if (!state.unfit.empty()) return;

  const std::unique_ptr<View> view = writer_.Snapshot();
  // `accrete resume` erases the position.
  Drop([&](const Partition& own) {
    return readings_.at(own).state == State::kStopped && !readings_.at(own).changed &&
           !PositionOf(*view, own);
  });
  std::vector<Partition> unread;
  for (Partition partition(topic, 0); partition.second < state.partitions; ++partition.second) {
    if (readings_.contains(partition) || TermOf(partition) == 0) continue;
    std::optional<FeedPosition> stored = PositionOf(*view, partition);
    if (stored) {
      Begin(partition, std::move(stored));
    } else {
      unread.push_back(partition);
    }
  }
  if (!ownership_.clustered()) {
    std::erase_if(unread, [&](const Partition& partition) {
      return !orders_[topic].MayBegin(partition.second, state.ends);
    });
  }
  for (const Partition& partition : unread) Begin(partition, std::nullopt);
}

void FeedPartitions::Begin(const Partition& partition, std::optional<FeedPosition> stored) {
  // Even a first start is stored, so that what expires before it is read is noticed.
  const bool first = !stored;
  if (first) {
    const std::optional<int64_t> start = reader_.StartOf(partition);
    if (!start) return;
    stored = FeedPosition{.next = *start, .last = {*start}, .earlier = {*start}};
  }
  if (!ownership_.clustered()) orders_[partition.first].Begin(partition.second, stored->next);
  LogAbout(partition, Level::kInfo, "reading", "offset", std::to_string(stored->next));
  metrics_.SetStopped(partition, false);
  readings_[partition] = {.position = std::move(*stored), .changed = first};
}

void FeedPartitions::Tend(const Partition& partition, Reading& reading) {
  const Clock::duration since = Clock::now() - reading.checked_at;
  const auto check = [&] {
    witness_.Ask(partition, reading.position);
    reading.checked_at = Clock::now();
  };
  if (reading.state == State::kStopped && options_.skip_expired) {
    Begin(partition, std::nullopt);
  } else if (reading.state == State::kUnchecked && since > std::chrono::seconds(1)) {
    reading.state = State::kChecking;
    check();
  } else if (reading.state == State::kAtLock && MayTakeLock(partition, reading.position.next)) {
    reading.state = State::kReading;
    reader_.Start(partition, reading.position.next);
  } else if (reading.state != State::kStopped && reading.state != State::kUnchecked) {
    const bool moved = reading.position.earlier != reading.position.last;
    if (since > (moved && !witness_.IsAsked(partition) ? kBetweenChecks : kBetweenChecksWhileQuiet))
      check();
  }
  hurried_ = hurried_ || (reading.state == State::kChecking && since < std::chrono::seconds(2));
}

void FeedPartitions::Hear(const Witness::Answer& answer) {
  Reading& reading = readings_.at(answer.partition);
  FeedPosition& position = reading.position;
  // Only the very message shows that all is well after all, as when the brokers were mistaken.
  if (!position.stopped.empty() && answer.verdict != Witness::Verdict::kSame)
    return Stop(answer.partition, "");
  if (answer.verdict == Witness::Verdict::kChanged) {
    return Stop(answer.partition,
                fmt::format("offset {} is not as it was read, so the topic was replaced, compacted "
                            "or cut back",
                            answer.mark.offset));
  }
  if (answer.mark != MessageMark() &&
      (position.earlier != answer.mark || !position.stopped.empty())) {
    position.earlier = answer.mark;
    // Otherwise it goes along with the next write.
    if (!std::exchange(position.stopped, "").empty()) reading.changed = true;
  }
  if (reading.state != State::kChecking) return;
  reading.state = State::kReading;
  reading.broker = -1;
  reader_.Start(answer.partition, position.next);
}

void FeedPartitions::Suspend(const Partition& partition, State state) {
  readings_.at(partition).state = state;
  reader_.Stop(partition);
  if (state != State::kAtLock) witness_.Forget(partition);
}

// Without `what`, it is for the reason that is stored.
void FeedPartitions::Stop(const Partition& partition, const std::string& what) {
  Suspend(partition, State::kStopped);
  Reading& reading = readings_.at(partition);
  if (!what.empty()) {
    reading.position.stopped = fmt::format("topic {} partition {}: {}, and events may be lost",
                                           partition.first, partition.second, what);
    reading.changed = true;
  }
  if (options_.skip_expired) {
    return LogAbout(partition, Level::kError, "skipping messages that have expired", "reason",
                    reading.position.stopped);
  }
  metrics_.SetStopped(partition, true);
  LogAbout(partition, Level::kError, "stopped reading", "reason",
           reading.position.stopped + "; " + options_.how_to_resume);
}

bool FeedPartitions::IsNew(const Partition& partition, int64_t offset, int32_t broker) {
  Reading& reading = readings_.at(partition);
  reading.answered = true;
  const int32_t before = std::exchange(reading.broker, broker);
  if (before < 0 || before == broker) return offset >= reading.position.next;
  Suspend(partition, State::kUnchecked);
  reading.checked_at = {};
  return false;
}

bool FeedPartitions::MayTakeLock(const Partition& partition, int64_t offset) {
  return orders_.at(partition.first)
      .MayTakeLock(partition.second, offset, watch_.StateOf(partition.first).ends);
}

bool FeedPartitions::Take(const Received& received) {
  const Partition partition = received.partition();
  const int64_t offset = received.message.offset;
  Reading& reading = readings_.at(partition);
  // The library may fetch again from an old position.
  if (reading.state != State::kReading || offset < reading.position.next) return false;
  if (!ownership_.clustered()) {
    PartitionOrder& order = orders_.at(partition.first);
    order.See(partition.second, received.timestamp);
    if (received.event.Is(v1::Event::kPeriodLocked) && !MayTakeLock(partition, offset)) {
      TakeEnd(partition, offset);
      Suspend(partition, State::kAtLock);
      watch_.Hurry();
      return false;
    }
    order.Advance(partition.second, offset + 1);
  }
  reading.position.next = offset + 1;
  reading.unmarked = &received;
  reading.changed = true;
  return true;
}

// This passes over transaction markers and aborted messages.
void FeedPartitions::TakeEnd(const Partition& partition, int64_t offset) {
  Reading& reading = readings_.at(partition);
  reading.answered = true;
  if (reading.state != State::kReading || offset <= reading.position.next) return;
  reading.position.next = offset;
  reading.changed = true;
  if (!ownership_.clustered()) orders_.at(partition.first).Advance(partition.second, offset);
}

void FeedPartitions::TakeError(const Partition& partition, const RdKafka::Message& error) {
  Reading& reading = readings_.at(partition);
  if (reading.state != State::kReading) return;
  if (IsOutOfRange(error.err())) {
    return Stop(partition, fmt::format("offset {} has expired, or the topic was replaced",
                                       reading.position.next));
  }
  if (IsUnreadable(error.err()) && !ownership_.clustered()) {
    throw Failure(fmt::format("cannot read topic {} partition {}: {}", partition.first,
                              partition.second, error.errstr()));
  }
  LogAbout(partition, Level::kWarning, "cannot read; trying again", "detail", error.errstr());
  Suspend(partition, State::kUnchecked);
}

std::map<int32_t, FeedPartitions::Changes> FeedPartitions::TakeChanges() {
  std::map<int32_t, Changes> shards;
  for (auto& [partition, reading] : readings_) {
    FeedPosition& position = reading.position;
    if (const Received* last = std::exchange(reading.unmarked, nullptr)) {
      position.last = {last->message.offset,
                       DigestOfMessage(last->timestamp, last->message.key, last->message.value)};
      if (position.earlier == MessageMark()) position.earlier = position.last;
    }
    if (!std::exchange(reading.changed, false)) continue;
    Changes& changes = shards[ownership_.ShardOfPartition(partition.second)];
    changes.term = TermOf(partition);
    changes.positions[partition] = position;
  }
  return shards;
}

}  // namespace accrete
