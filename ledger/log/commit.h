// A commit: the unit of atomicity and of knowledge.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ledger/currency.h"
#include "ledger/outcome.h"

namespace accrete {

// How far a Kafka partition has been read.
struct FeedOffset {
  std::string topic;
  int32_t partition = 0;
  int64_t next = 0;

  friend bool operator==(const FeedOffset&, const FeedOffset&) = default;
};

// A book just after a commit.
struct BookSummary {
  // Has no code until the book is opened.
  Currency currency;
  uint64_t events = 0;
  uint64_t pending_events = 0;
  std::optional<Date> locked_through;
  // The sum of all debits ever posted. It bounds every balance, so no query can overflow.
  Money turnover;

  friend bool operator==(const BookSummary&, const BookSummary&) = default;
};

struct CommitHeader {
  enum class Kind { kEvents, kRulesUpgrade };
  struct Part {
    uint32_t count = 0;
    std::string sha256;

    friend bool operator==(const Part&, const Part&) = default;
  };

  // From 1. Commit 0 is the book before it had any.
  uint64_t number = 0;
  Kind kind = Kind::kEvents;
  int64_t time_micros = 0;
  std::string sender;
  uint32_t rules_version = 0;
  std::vector<FeedOffset> offsets;
  BookSummary summary;

  // The rest is filled in by AppendCommit.
  Part events;
  Part entries;
  Part notes;
  // Whether a lock or a reopening moved anything in this commit off its own date.
  bool redates = false;
  std::string previous_hash;
  std::string hash;
};

struct Commit {
  CommitHeader header;
  // Each is a serialised accrete.v1.Event.
  std::vector<std::string> events;
  Outcome outcome;
};

}  // namespace accrete
