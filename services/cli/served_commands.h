// The queries of the command line, run for a caller over HTTP.
#pragma once

#include "services/server/http/site.h"

namespace accrete {

// A query is any command that takes a server and a format, and needs no file. It reaches the ledger
// only through `asked.open`, so it cannot write. Throws BadInput or Failure.
int RunServedCommand(const CommandAsked& asked);

}  // namespace accrete
