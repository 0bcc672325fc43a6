// What `accrete upgrade` shows of a book.
#pragma once

#include "ledger/log/commit_log.h"
#include "services/cli/command.h"

namespace accrete {

// `log` is the book before its upgrade, and `drift` what the new rules add to it.
void PrintUpgrade(const Console& console, const CommitLog& log, const Outcome& drift);

}  // namespace accrete
