#include "services/server/cluster/standby.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "services/server/runtime/log.h"

namespace accrete {

// What the standby's own thread does.
class Standby::Following {
 public:
  Following(Standby& standby, const KafkaSettings& settings, Writer& writer, Metrics& metrics)
      : standby_(standby),
        options_(standby.options_),
        writer_(writer),
        metrics_(metrics),
        reader_(settings),
        followed_(standby.progress_.size()) {}

  void Step() {
    for (int32_t shard = 0; shard < std::ssize(followed_); ++shard) Tend(shard);
    // Small writes are gathered, so that they share a sync.
    constexpr size_t kBytesPerRound = size_t{2} << 20U;
    size_t bytes = 0;
    for (int wait = 20; bytes < kBytesPerRound; wait = 0) {
      const std::unique_ptr<RdKafka::Message> message = reader_.Next(wait);
      if (!message) break;
      bytes += message->len();
      Take(*message);
    }
    for (int32_t shard = 0; shard < std::ssize(followed_); ++shard) Store(shard);
  }

 private:
  static constexpr int kMostShortAnswers = 30;

  enum class Stage {
    // The first message must be the last that the store has.
    kAtMark,
    // The offset was out of range, and the partition's start will tell why.
    kAtStart,
    kFollowing,
  };
  struct Followed {
    Stage stage = Stage::kFollowing;
    // As it was stored at the start, but `next` moves on.
    FeedPosition position;
    WriteAssembly assembly;
    std::vector<SharedWrite> writes;
    std::optional<int64_t> end;
    bool prepared = false;
    Clock::time_point not_before;
  };

  [[nodiscard]] Partition PartitionFor(int32_t shard) const {
    return {options_.commits_topic, shard};
  }
  Followed& At(int32_t shard) { return followed_.at(static_cast<size_t>(shard)); }

  void Tend(int32_t shard) {
    const Ownership& ownership = writer_.ownership();
    const Partition partition = PartitionFor(shard);
    const bool wanted =
        ownership.TermOf(shard) == 0 && (!options_.no_standby || ownership.IsGranted(shard));
    if (!wanted && reader_.Reads(partition)) {
      Leave(shard, "");
      metrics_.SetStandbyLag(shard, 0);
    }
    if (!wanted || reader_.Reads(partition) || Clock::now() < At(shard).not_before) return;

    const FeedPosition position =
        PositionOf(*writer_.Snapshot(), partition).value_or(FeedPosition());
    const bool marked = !position.last.digest.empty();
    if (!marked && !position.stopped.empty()) Replaced(shard, "it was found to be shorter");
    At(shard) = {.stage = marked ? Stage::kAtMark : Stage::kFollowing, .position = position};
    reader_.Start(partition, marked ? position.last.offset : position.next);
  }

  void Leave(int32_t shard, const std::string& trouble) {
    reader_.Stop(PartitionFor(shard));
    At(shard) = {.not_before = Clock::now() + std::chrono::seconds(trouble.empty() ? 0 : 1)};
    standby_.Note(shard, [&](Progress& progress) {
      progress.next = -1;
      if (std::exchange(progress.trouble, trouble) == trouble || trouble.empty()) return;
      LogLine(Level::kWarning, "cannot follow a partition; trying again",
              {{"partition", std::to_string(shard)}, {"error", trouble}});
    });
  }

  [[noreturn]] void Replaced(int32_t shard, const std::string& sign) const {
    throw TopicReplaced(PartitionFor(shard), sign);
  }

  void Take(RdKafka::Message& message) {
    const int32_t shard = message.partition();
    Followed& followed = At(shard);
    const bool ends = message.err() == RdKafka::ERR__PARTITION_EOF;
    if (IsOutOfRange(message.err())) {
      followed.stage = Stage::kAtStart;
      return reader_.Start(PartitionFor(shard), RdKafka::Topic::OFFSET_BEGINNING);
    }
    if (message.err() != RdKafka::ERR_NO_ERROR && !ends) return Leave(shard, message.errstr());
    if (followed.stage == Stage::kAtStart) return Explain(shard, message.offset());
    if (followed.stage == Stage::kAtMark) return Confirm(shard, message);
    if (ends) {
      followed.end = message.offset();
    } else if (message.offset() >= followed.position.next) {
      followed.position.next = message.offset() + 1;
      if (std::optional<Overlay> changes = followed.assembly.Take(options_.name, message))
        followed.writes.push_back(
            {std::move(*changes), PositionAfter(message.offset(), ValueOf(message))});
    }
  }

  void Explain(int32_t shard, int64_t first) {
    const int64_t next = At(shard).position.next;
    if (first < next) Replaced(shard, fmt::format("it ends before offset {}", next));
    // A write's end is followed by the marker of its transaction.
    if (first > next + 1) {
      throw Damage(fmt::format(
          "topic {} partition {} offset {}: commits were deleted; start with an empty disk beside "
          "a running node, or from a backup that is past them",
          options_.commits_topic, shard, next));
    }
    At(shard).stage = Stage::kFollowing;
    reader_.Start(PartitionFor(shard), first);
  }

  void Confirm(int32_t shard, const RdKafka::Message& message) {
    Followed& followed = At(shard);
    const MessageMark& mark = followed.position.last;
    const bool ends = message.err() == RdKafka::ERR__PARTITION_EOF;
    if (!ends && message.offset() < mark.offset) return;
    // A new leader may take a moment to show all that it has.
    if (ends && message.offset() <= mark.offset) {
      if (++short_answers_[shard] > kMostShortAnswers)
        Replaced(shard, fmt::format("it ends before offset {}", followed.position.next));
      return Leave(shard, "it does not reach as far as this store has read");
    }
    if (ends || PositionAfter(message.offset(), ValueOf(message)).last != mark)
      Replaced(shard, fmt::format("offset {} is not as this store has it", mark.offset));
    followed.stage = Stage::kFollowing;
    short_answers_.erase(shard);
  }

  void Store(int32_t shard) {
    const Partition partition = PartitionFor(shard);
    if (!reader_.Reads(partition)) return;
    Followed& followed = At(shard);
    const bool moved = !followed.writes.empty();
    if (followed.stage != Stage::kFollowing || (!moved && !followed.end)) return;
    try {
      if (moved) StoreWrites(partition, followed.writes, writer_);
      if (followed.end && !std::exchange(followed.prepared, true)) PrepareToWrite(shard, writer_);
    } catch (const Damage&) {
      throw;
    } catch (const Failure& failure) {
      return Leave(shard, failure.what());
    }
    const int64_t next = PositionOf(*writer_.Snapshot(), partition).value_or(FeedPosition()).next;
    standby_.Note(shard, [&](Progress& progress) {
      progress = {next, progress.reached_end || followed.end};
      if (!progress.reached_end) standby_.moved_at_ = Clock::now();
    });
    followed.writes.clear();
    const int64_t reached = std::max(followed.position.next, followed.end.value_or(0));
    metrics_.SetStandbyLag(
        shard, std::max<int64_t>(0, reader_.LastKnownEndOf(partition).value_or(0) - reached));
    followed.end.reset();
  }

  Standby& standby_;
  const ClusterOptions& options_;
  Writer& writer_;
  Metrics& metrics_;
  Reader reader_;
  std::vector<Followed> followed_;
  std::map<int32_t, int> short_answers_;
};

Standby::Standby(const ClusterOptions& options, int32_t shards, const Shutdown& shutdown)
    : options_(options), shutdown_(shutdown), progress_(static_cast<size_t>(shards)) {}

void Standby::Run(const KafkaSettings& settings, Writer& writer, Metrics& metrics) {
  Following following(*this, settings, writer, metrics);
  Note(0, [&](Progress&) { moved_at_ = Clock::now(); });
  while (!shutdown_.requested()) following.Step();
}

void Standby::Note(int32_t shard, const std::function<void(Progress&)>& change) {
  const std::lock_guard lock(mutex_);
  change(progress_.at(static_cast<size_t>(shard)));
  changed_.notify_all();
}

bool Standby::HasCaughtUp() const {
  const std::lock_guard lock(mutex_);
  return options_.no_standby || std::ranges::all_of(progress_, &Progress::reached_end) ||
         Clock::now() - moved_at_ > std::chrono::seconds(30);
}

int64_t Standby::Await(int32_t shard, int64_t next, const std::function<bool()>& wanted) const {
  const Progress& progress = progress_.at(static_cast<size_t>(shard));
  while (wanted()) {
    std::unique_lock lock(mutex_);
    if (changed_.wait_for(lock, std::chrono::milliseconds(50),
                          [&] { return progress.next >= next; }))
      return progress.next;
    if (!progress.trouble.empty()) throw Failure(progress.trouble);
  }
  throw Failure("it is no longer this node's");
}

}  // namespace accrete
