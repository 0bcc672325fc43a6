// A book's controls, and the events that they hold until a second person approves them.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "services/engine/draft.h"
#include "services/engine/roots.h"

namespace accrete {

// What holds up such an event.
inline constexpr std::string_view kAwaitedApproval = "approval";

// Those of the last controls_set to arrive, of all in force at a commit.
Controls ControlsAt(const EventSource& events, uint64_t commit);

// The first approval of an event by a commit, that its sender did not send.
std::optional<EventRef> ApprovalOf(const EventSource& events, EventRef event, uint64_t commit);

class Approvals {
 public:
  // Takes in the approvals that arrive. They cannot be reversed.
  explicit Approvals(Draft& draft);

  // The earlier events that these release, and the reversals among them apart.
  [[nodiscard]] const std::map<EventRef, CauseIndex>& released() const { return released_; }
  [[nodiscard]] const std::map<EventRef, CauseIndex>& reversals() const { return reversals_; }

  // Why an event other than a reversal is held at a commit. Nothing if it is not.
  [[nodiscard]] std::optional<std::string> WhyHeld(const v1::Event& event, EventRef ref,
                                                   uint64_t commit);
  // Makes an arriving reversal pending, if it would undo or restore what needs two people. That
  // is settled once, as it arrives.
  bool Holds(const v1::Event& reversal, EventRef ref);

 private:
  // Old balances may name any account, so once their day is locked they are a manual entry.
  [[nodiscard]] bool CameAfterItsLock(const v1::Event& old_balances, EventRef ref) const;
  // Returns whether the reversal was held.
  bool EndHold(EventRef reversal);

  Draft& draft_;
  Roots roots_;
  // Most books never have any, and are spared the look at them.
  bool has_controls_ = false;
  std::map<EventRef, CauseIndex> released_;
  std::map<EventRef, CauseIndex> reversals_;
};

}  // namespace accrete
