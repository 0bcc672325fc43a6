// The close report: one HTML file that holds its figures, and the script that draws them.
#pragma once

#include <string>
#include <vector>

#include "services/cli/documents/close_figures.h"

namespace accrete {

// With fewer than two treatments there is no comparison.
std::string CloseReport(Backend& backend, const CloseFigures& figures,
                        const std::vector<v1::Treatment>& treatments);

}  // namespace accrete
