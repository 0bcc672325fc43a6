// The events that were waiting at any commit.
#pragma once

#include <functional>
#include <span>

#include "ledger/log/view.h"
#include "ledger/outcome.h"

namespace accrete {

void ProjectPending(Overlay& store, const BookId& book, uint64_t commit,
                    std::span<const Pending> changes);

// Visits the pending events from `from` on, by arrival, while `visit` returns true.
void ScanPending(const View& view, const BookId& book, uint64_t commit, EventRef from,
                 const std::function<bool(const Pending&)>& visit);

}  // namespace accrete
