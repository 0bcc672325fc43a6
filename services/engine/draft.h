// A commit while it is being worked out.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ledger/base/error.h"
#include "ledger/base/progress.h"
#include "services/engine/event_source.h"
#include "services/engine/work_limit.h"

namespace accrete {

struct Refusal {
  enum class Kind {
    kMalformed,
    // A known identity with other content.
    kConflict,
    // A lock on a period that is not settled, or a book that is full.
    kNotNow,
    // Of the batch as a whole.
    kTooMuchWork,
  };

  // Of the event, among those sent.
  size_t index = 0;
  Kind kind = Kind::kMalformed;
  std::string reason;
};

// Some events are refused, and so nothing was stored.
class Refused : public BadInput {
 public:
  explicit Refused(std::vector<Refusal> refusals)
      : BadInput(refusals.front().reason), refusals_(std::move(refusals)) {}

  // By index.
  [[nodiscard]] const std::vector<Refusal>& refusals() const { return refusals_; }

 private:
  std::vector<Refusal> refusals_;
};

// The index of the arriving event that brings something about.
using CauseIndex = uint32_t;

// The arrivals that are cash in this currency, where the caller has parsed them already.
struct ParsedCash {
  Currency currency;
  // By index. It may be empty.
  std::vector<std::optional<Dated<Cash>>> events;
};

struct Draft {
  Overlay& store;
  // Reads through `store`.
  const EventSource& events;
  ParsedCash parsed;
  Outcome outcome;
  // False only in the replay of a commit of earlier rules, whose locks and old balances stand.
  bool current_rules = true;
  // The earlier events that it holds up, where they were not held up before. By arrival.
  std::vector<Pending> made_pending;
  Progress progress = NoProgress;
  WorkLimit work;

  [[nodiscard]] const BookId& book() const { return events.book(); }
  [[nodiscard]] uint64_t commit() const { return events.arrivals().commit; }
};

}  // namespace accrete
