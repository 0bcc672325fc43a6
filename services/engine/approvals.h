// A book's controls, and the events that they hold until a second person approves them.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "services/engine/reversals.h"

namespace accrete {

// What holds up such an event.
inline constexpr std::string_view kAwaitedApproval = "approval";

// Those of the last controls_set to arrive, of all in force at a commit.
Controls ControlsAt(const EventSource& events, uint64_t commit);

// The first approval of an event that is in force at a commit, and that its sender did not send.
std::optional<EventRef> ApprovalOf(const EventSource& events, EventRef event, uint64_t commit);

class Approvals {
 public:
  explicit Approvals(Draft& draft);

  // Takes in the approvals that arrive, are reversed or are restored. Returns the earlier events
  // that this approves, or leaves without approval.
  std::map<EventRef, CauseIndex> Apply(const std::map<EventRef, ReversalChange>& reversals);
  // Why an event is held at a commit. Nothing if it is not.
  [[nodiscard]] std::optional<std::string> WhyHeld(const v1::Event& event, EventRef ref,
                                                   uint64_t commit);

 private:
  Draft& draft_;
  // Most books never have any, and are spared the look at them.
  bool has_controls_ = false;
};

}  // namespace accrete
