// Journal entries written by people, under the four-eyes rule.
#pragma once

#include <string>
#include <vector>

#include "calculators/event_traits.h"
#include "calculators/run.h"

namespace accrete {

struct Proposal {
  std::string reason;
  Dimensions dimensions;
  Lines lines;

  [[nodiscard]] static EventTraits traits() {
    return EventTraits({Subject::Kind::kManualEntry}).NamedByIdentity();
  }
};

// An event, and who sent it.
struct Signature {
  EventRef event;
  Date date;
  std::string sender;
  // It was reversed at some time. Restoring it is not the signer's doing, so it no longer counts.
  bool withdrawn = false;
};

struct ManualEntry {
  std::string id;
  // Null until the proposal arrives.
  const Proposal* proposal = nullptr;
  // The proposal has arrived, and is reversed.
  bool reversed = false;
  Signature proposer;
  std::vector<Signature> approvers;
};

// The entry, on the proposal's date, once someone other than its proposer has then approved it.
// Up to the transition it is opening balance, with its cash.
Outcome RunManualEntry(const ManualEntry& manual, std::optional<Date> transition_date,
                       Working* working);

}  // namespace accrete
