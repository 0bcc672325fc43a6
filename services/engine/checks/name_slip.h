// The names that a book has seen, by which a new one that is only a slip of the pen shows.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "services/engine/checks/check.h"

namespace accrete {

// The first events of a commit that have each name, by its kind, such as "curve", and the name.
using NameUses = std::map<std::pair<std::string_view, std::string>, std::vector<DatedRef>>;

void RecordNames(Overlay& store, const BookId& book, uint64_t commit, const NameUses& uses);

// Those of a kind that had come by a commit. An earlier version's caches have none.
std::vector<std::string> NamesKnown(const View& view, const BookId& book, std::string_view kind,
                                    uint64_t commit);

// For a book that is not open: a finding if one of `others` has nearly its name.
std::optional<Finding> SlipInBookName(const BookId& book, std::span<const BookId> others,
                                      DatedRef first);

}  // namespace accrete
