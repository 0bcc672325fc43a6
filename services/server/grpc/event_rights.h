// Which right an event needs. Nothing is calculated for it, so a denial costs little.
#pragma once

#include <span>

#include "accrete/v1/events.pb.h"
#include "ledger/log/view.h"
#include "services/server/grpc/access.h"

namespace accrete {

// Throws Forbidden unless the caller may send these events, as far as they alone show.
void RequireRightsToSend(const Caller& caller, std::span<const v1::Event* const> events);

// The same for what only the book shows: openings that restate it, and reversals and approvals,
// whose right is that of what they name. An event that has not arrived could be a lock, so
// reversing one needs CLOSE. `view` is the store before the events.
void RequireRightsToRestate(const Caller& caller, std::span<const v1::Event* const> events,
                            const View& view);

}  // namespace accrete
