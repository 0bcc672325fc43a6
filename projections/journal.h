// Finds the entries of some days without reading the commits that have none.
#pragma once

#include <functional>
#include <span>

#include "ledger/log/commit_log.h"

namespace accrete {

// Notes the first and the last day on which a commit books anything.
void ProjectDaysBooked(Overlay& store, const BookId& book, uint64_t commit,
                       std::span<const Entry> entries);

// As CommitLog::ScanEntries, for those that are booked from `first_day` to `last_day`.
void ScanEntriesBooked(const CommitLog& log, EntryRef from, uint64_t last_commit, Date first_day,
                       Date last_day, const std::function<bool(EntryRef, const Entry&)>& visit,
                       std::string_view name = {});

}  // namespace accrete
