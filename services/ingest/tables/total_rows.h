// Rows that add up other rows, and are no events.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "services/ingest/tables/grid.h"

namespace accrete {

// As in "Total", "Grand total:" or "Total premiums".
bool IsLabelOfTotal(std::string_view text);

// `labels` are the other columns that are read.
//
// By line. Each has nothing if it is surely a total, or else why it can be neither taken nor left
// out.
std::map<size_t, std::string> FindTotalRows(const Grid& grid, const std::vector<size_t>& amounts,
                                            const std::vector<size_t>& labels);

}  // namespace accrete
