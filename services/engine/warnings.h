// What is posted, but may be wrong.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ledger/chart/measurement.h"
#include "services/engine/event_source.h"

namespace accrete {

std::string WarningOf(const Measurement& measurement);

// Whether a measurement has any figure for WarningsOfSharing.
bool TakesPartInSharing(const Measurement& measurement);

// Of each portfolio whose groups receive more from one another than they bear (IFRS 17.B67-B71),
// and of each pool whose asset shares exceed it. `groups` must be all of a book's, with one
// measurement each.
std::vector<std::string> WarningsOfSharing(std::span<const Measurement> groups,
                                           const Currency& currency);

// For a caller that reads only a receipt's warnings. `first` is the first of those events.
inline constexpr std::string_view kMadePending =
    "earlier events are now pending, and what they had posted is taken back";
std::string WarningOfMadePending(const EventSource& events, const Pending& first);

// Of an event of a pool that no lot or group has named.
std::optional<std::string> WarningOfUnknownPool(const EventSource& events, const WireEvent& event);

}  // namespace accrete
