// Whole-store operations: copies, new caches, and new rules.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "services/audit/verify.h"

namespace accrete {

// Makes a copy that shares no file with its source, and verifies it before it takes its name.
std::vector<Verified> CopyStore(const View& source, const std::filesystem::path& destination,
                                const Progress& progress);

// Builds a new store from the log alone, with each book up to the given commit.
void ReplayInto(const View& source, const std::map<BookId, uint64_t>& books,
                const std::filesystem::path& destination, const Progress& progress);

// What this version's rules book beyond what a book's journal holds. Nothing is written.
Outcome DriftOf(const View& view, const BookId& book, const Progress& progress);

// Replaces a book's caches with ones built from its log, and returns the drift.
// `show` is given it before anything is written.
using ShowDrift = std::function<void(const Outcome&)>;
Outcome Rebuild(Store& store, const BookId& book, const Progress& progress,
                const ShowDrift& show = {});

// Rebuilds, and posts the drift as a commit of its own. The book then takes events again.
Commit Upgrade(Store& store, const BookId& book, const std::string& sender, int64_t time_micros,
               const Progress& progress, const ShowDrift& show = {});

// The last step of that, once the caches are this version's.
Commit AppendUpgrade(Overlay& store, const BookId& book, Outcome drift, const std::string& sender,
                     int64_t time_micros);

}  // namespace accrete
