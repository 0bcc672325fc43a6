// The periods of a report.
#pragma once

#include <vector>

#include "services/queries/scope.h"

namespace accrete {

// The first day of the first column, and the last day of each.
struct Columns {
  Date from;
  // None if the book has nothing to report.
  std::vector<Date> ends;

  [[nodiscard]] Date last() const { return ends.empty() ? Date::Max() : ends.back(); }
};

// Of the financial year that a day lies in.
Date FirstDayOfYear(const Scope& scope, Date day);

// Throws BadInput.
Columns ChooseColumns(const Scope& scope, const v1::Periods& periods);

}  // namespace accrete
