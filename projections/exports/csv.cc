#include "projections/exports/csv.h"

#include <charconv>
#include <string_view>

namespace accrete {
namespace {

bool LooksLikeAFormula(std::string_view cell) {
  const size_t first = cell.find_first_not_of(' ');
  if (first == std::string_view::npos ||
      std::string_view("=+-@\t\r").find(cell[first]) == std::string_view::npos) {
    return false;
  }
  double number = 0;
  const bool numeric = cell.find_first_not_of("0123456789.e+-") == std::string_view::npos;
  return !numeric || std::from_chars(cell.begin(), cell.end(), number).ptr != cell.end();
}

}  // namespace

std::string CsvLine(std::span<const std::string> cells) {
  std::string line;
  for (const std::string& cell : cells) {
    // Some spreadsheets split at semicolons and tabs too.
    const bool quoted = cell.find_first_of(",;\t\"\r\n") != std::string::npos;
    if (quoted) line += '"';
    if (LooksLikeAFormula(cell)) line += '\'';
    for (const char c : cell) line.append(c == '"' ? 2 : 1, c);
    line += quoted ? "\"," : ",";
  }
  line.back() = '\n';
  return line;
}

}  // namespace accrete
