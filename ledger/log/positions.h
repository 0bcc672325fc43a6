// How far the Kafka feeds and the outbox have come. These are written with the commits that they
// describe, which is what makes each message take effect once.
#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "ledger/log/commit_log.h"

namespace accrete {

std::optional<int64_t> NextOffset(const View& view, const std::string& topic, int32_t partition);
void SetNextOffset(Overlay& store, const FeedOffset& offset);

// The first entry of a book that has not reached a topic.
EntryRef NextToPublish(const View& view, const std::string& topic, const BookId& book);
void SetNextToPublish(Overlay& store, const std::string& topic, const BookId& book, EntryRef next);

// The last commit of a book that is on a cluster's commits topic.
uint64_t LastShared(const View& view, const BookId& book);
void SetLastShared(Overlay& store, const BookId& book, uint64_t commit);
// Throws BadInput for the store of a cluster's node, whose books a lone writer would fork.
void RequireNotShared(const View& view);
// The same if its commits are on another topic than this, which would then lack them.
void RequireSharedOnlyOn(const View& view, const std::string& topic);

struct DeadLetter {
  std::string topic;
  int32_t partition = 0;
  int64_t offset = 0;
  std::string key;
  std::string value;
  std::string reason;
};

void AddDeadLetter(Overlay& store, const DeadLetter& letter);
std::vector<DeadLetter> DeadLetters(const View& view, size_t limit,
                                    const std::function<bool(int32_t partition)>& wanted);
void RemoveDeadLetter(Overlay& store, const DeadLetter& letter);

// The offsets and dead letters of one partition of every topic, and the outboxes of some books.
Overlay PositionsOf(const View& view, int32_t partition, const std::set<BookId>& books);

}  // namespace accrete
