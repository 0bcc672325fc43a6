// How far the Kafka feeds and the outbox have come. These are written with the commits that they
// describe, which is what makes each message take effect once.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ledger/log/commit_log.h"

namespace accrete {

std::optional<int64_t> NextOffset(const View& view, const std::string& topic, int32_t partition);
void SetNextOffset(Overlay& store, const FeedOffset& offset);

// The first entry of a book that has not reached a topic.
EntryRef NextToPublish(const View& view, const std::string& topic, const BookId& book);
void SetNextToPublish(Overlay& store, const std::string& topic, const BookId& book, EntryRef next);

struct DeadLetter {
  std::string topic;
  int32_t partition = 0;
  int64_t offset = 0;
  std::string key;
  std::string value;
  std::string reason;
};

void AddDeadLetter(Overlay& store, const DeadLetter& letter);
std::vector<DeadLetter> DeadLetters(const View& view, size_t limit);
void RemoveDeadLetter(Overlay& store, const DeadLetter& letter);

}  // namespace accrete
