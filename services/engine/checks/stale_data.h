// Which lots and groups need which market data.
#pragma once

#include "services/engine/checks/check.h"

namespace accrete {

// Notes the curves, rates and indices that an event brings into play, and a purchase of shares.
void RecordMarketUses(Overlay& store, const BookId& book, const ParsedEvent& event, EventRef ref);

}  // namespace accrete
