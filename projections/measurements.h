// Each group as last measured, at any date and commit.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "ledger/log/view.h"
#include "ledger/outcome.h"
#include "projections/filter.h"

namespace accrete {

void ProjectMeasurements(Overlay& store, const BookId& book, uint64_t commit,
                         std::span<const Measurement> measurements);

// By group.
std::vector<Measurement> GroupsAsOf(const View& view, const BookId& book, uint64_t commit,
                                    Date as_of, const Filter& filter);

// The newest version of one day's measurement up to a commit, be it withdrawn or not yet shown.
std::optional<Measurement> NewestMeasurement(const View& view, const BookId& book,
                                             const GroupId& group, Date date,
                                             uint64_t commit = UINT64_MAX);

}  // namespace accrete
