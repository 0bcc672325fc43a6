// How far the Kafka feeds and the outbox have come. These are written with the commits that they
// describe, which is what makes each message take effect once.
#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "ledger/log/commit_log.h"

namespace accrete {

// A topic, and a partition of it.
using Partition = std::pair<std::string, int32_t>;

// An offset is valid in any topic that is long enough. A message that was read is not.
struct MessageMark {
  int64_t offset = 0;
  // Empty where all that is known is that no message lay before the offset.
  std::string digest;

  bool operator==(const MessageMark&) const = default;
};

// See v1::FeedPosition.
struct FeedPosition {
  int64_t next = 0;
  MessageMark last;
  MessageMark earlier;
  std::string stopped;
  bool of_commits = false;

  bool operator==(const FeedPosition&) const = default;
};

std::optional<FeedPosition> PositionOf(const View& view, const Partition& partition);
void SetPosition(Overlay& store, const Partition& partition, const FeedPosition& position);

struct Resumed {
  Partition partition;
  std::string reason;
};

// Has the stopped partitions of input topics read from their start, if they are `wanted`.
std::vector<Resumed> ResumeInputs(Overlay& store,
                                  const std::function<bool(int32_t partition)>& wanted);
// If the commits topic was replaced, has it read from its start, and every commit published again.
std::vector<Resumed> ResumeCommits(Overlay& store);

// The first entry of a book that has not reached a topic.
EntryRef NextToPublish(const View& view, const std::string& topic, const BookId& book);
void SetNextToPublish(Overlay& store, const std::string& topic, const BookId& book, EntryRef next);

// The last commit of a book that is on a cluster's commits topic.
uint64_t LastShared(const View& view, const BookId& book);
void SetLastShared(Overlay& store, const BookId& book, uint64_t commit);
// Whether it is the store of a cluster's node.
bool IsShared(const View& view);
// Throws BadInput for such a store, whose books a lone writer would fork.
void RequireNotShared(const View& view);
// The same if its commits are on another topic than this, which would then lack them.
void RequireSharedOnlyOn(const View& view, const std::string& topic);

using MessageHeaders = std::vector<std::pair<std::string, std::optional<std::string>>>;

struct DeadLetter {
  std::string topic;
  int32_t partition = 0;
  int64_t offset = 0;
  std::string key;
  std::string value;
  std::string reason;
  MessageHeaders headers;
  bool tombstone = false;
};

void AddDeadLetter(Overlay& store, const DeadLetter& letter);
std::vector<DeadLetter> DeadLetters(const View& view, size_t limit,
                                    const std::function<bool(int32_t partition)>& wanted);
void RemoveDeadLetter(Overlay& store, const DeadLetter& letter);

// The offsets and dead letters of one partition of every topic, and the outboxes of some books.
Overlay PositionsOf(const View& view, int32_t partition, const std::set<BookId>& books);

}  // namespace accrete
