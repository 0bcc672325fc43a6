// Writes CSV that a spreadsheet can open safely.
#pragma once

#include <span>
#include <string>

namespace accrete {

// With its line feed. Text that a spreadsheet would take for a formula gets an apostrophe in front.
std::string CsvLine(std::span<const std::string> cells);

}  // namespace accrete
