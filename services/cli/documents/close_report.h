// The close report: one HTML file that holds its figures, and the script that draws them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "services/cli/documents/close_figures.h"

namespace accrete {

struct MethodsToCompare {
  // With fewer than two there is no comparison.
  std::vector<v1::Treatment> treatments;
  // Otherwise they are left out of a large book's page, since each measures every close again.
  bool asked_for = false;
};

struct PageOptions {
  // Absent: IFRS 18 for a financial year that starts in 2027 or later.
  std::optional<v1::Layout> layout;
  // As in "thousands". Empty: by the size of the book. The reader can change it.
  std::string units;
};

inline constexpr std::string_view kMethodsLeftOut =
    "The book is large, so no methods are compared. Name some with --methods.";

struct ClosePage {
  std::string html;
  bool left_out_methods = false;
};

ClosePage CloseReport(Backend& backend, const CloseFigures& figures,
                      const MethodsToCompare& methods, const PageOptions& options);

}  // namespace accrete
