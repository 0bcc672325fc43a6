// Brings a table as it was downloaded into the shape of a table of events.
#pragma once

#include "services/ingest/tables/event_fields.h"
#include "services/ingest/tables/event_table.h"

namespace accrete {

// Leaves out total rows and those that the options do not want, gives numbered headings their
// dates, unpivots, and works out cross rates. Bad rows go to `sink`, and are left out. Throws
// BadInput.
void Reshape(Grid& grid, const EventFields& fields, const TableOptions& options,
             const TableSetting& setting, const TableSink& sink);

}  // namespace accrete
