// The close report: one HTML file that holds its figures, and the script that draws them.
#pragma once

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

inline constexpr std::string_view kMethodsLeftOut =
    "The book is large, so no methods are compared. Name some with --methods.";

struct ClosePage {
  std::string html;
  bool left_out_methods = false;
};

ClosePage CloseReport(Backend& backend, const CloseFigures& figures,
                      const MethodsToCompare& methods);

}  // namespace accrete
