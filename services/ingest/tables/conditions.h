// Keeps only the rows that the options ask for.
#pragma once

#include <string>
#include <vector>

#include "services/ingest/tables/grid.h"

namespace accrete {

// As in "Type=A|B", "Type!=C", "years>0" or "date<=2024-12-31".
struct Condition {
  // Throws BadInput.
  explicit Condition(const std::string& text);

  [[nodiscard]] bool Orders() const { return comparison != "=" && comparison != "!="; }

  std::string column;
  std::string comparison;
  std::string value;
};

// Case does not count. Returns any warnings. Throws BadRow if the column is not there, or if no row
// is left.
std::vector<std::string> KeepRowsWhere(const Condition& condition, const TableOptions& options,
                                       Grid& grid);

}  // namespace accrete
