// Turns exchange rates that are quoted for one unit of a base currency into the book's own.
#pragma once

#include "services/ingest/tables/event_table.h"
#include "services/ingest/tables/grid.h"

namespace accrete {

// The grid has a row for each day and currency. That of the book's currency becomes the base's.
// Throws BadInput.
void CrossRates(Grid& grid, const TableOptions& options, const TableSetting& setting,
                const TableSink& sink);

}  // namespace accrete
