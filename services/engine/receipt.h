// What a sender is told of one book's share of a submission.
#pragma once

#include <span>
#include <vector>

#include "services/engine/submit.h"

namespace accrete {

struct Committed {
  // The new events. Without any, no commit was made.
  std::span<const WireEvent> stored;
  // Where each event that was sent lies, duplicates included.
  std::vector<EventRef> sent;
  Outcome outcome;
  // As in Draft.
  std::vector<Pending> made_pending;
};

v1::Receipt ReceiptOf(const EventSource& events, const CommitHeader& head, Committed made,
                      const Submission& submission);

// For a strict caller: throws Refused if any of the receipts has a warning.
void RequireNoWarnings(std::span<const v1::Receipt> receipts, std::span<const WireEvent> events);

}  // namespace accrete
