// What is refused when it arrives, by what the book then holds. A replay never asks again.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "services/engine/event_source.h"
#include "services/engine/roots.h"

namespace accrete {

// Why a well-formed event cannot be taken, or nothing. `stored` is the book before it.
std::optional<std::string> WhyNotAdmitted(const EventSource& stored, const WireEvent& event,
                                          const std::string& sender, Roots& roots);

// Why the lock of a commit that is just made cannot stand, or nothing.
std::optional<std::string> WhyNotLocked(const EventSource& stored, const CommitHeader& before,
                                        const CommitHeader& after);

// Of an acknowledgement in the latest commit that covers no finding.
std::vector<std::string> WarningsOfIdleAcknowledgements(const EventSource& stored, uint64_t commit,
                                                        std::span<const WireEvent> arrivals);

}  // namespace accrete
