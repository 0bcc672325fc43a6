#include "services/ingest/tables/conditions.h"

#include <absl/strings/ascii.h>
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "services/ingest/tables/readings.h"

namespace accrete {
namespace {

std::string ShownIn(Cell cell) {
  return cell.kind == Cell::Kind::kNumber ? AsShown(cell.text) : std::string(cell.text);
}

bool Holds(const std::string& comparison, double value, double bound) {
  if (value == bound) return comparison.size() == 2;
  return (value < bound) == (comparison[0] == '<');
}

// Only labels above the first value, and empty cells below the last, fail without a word. So no row
// is lost to a slip.
void KeepOrdered(const Condition& condition, size_t column, const TableOptions& options,
                 Grid& grid) {
  const std::optional<double> number = NumberIn<double>(condition.value);
  std::optional<Date> day;
  try {
    if (!number) day = Date::Parse(condition.value);
  } catch (const BadInput&) {
    throw BadInput(fmt::format(
        "--where compares with \"{}\"; give a number, or a date as 2021-12-31", condition.value));
  }
  std::vector contents(grid.columns().size(), Content::kText);
  contents[column] = day ? Content::kDate : Content::kAmount;
  const Readings readings(grid, options, contents);
  size_t first = 0;
  size_t end = grid.rows();
  while (!day && first < end &&
         grid.At(first, column).text.find_first_of("0123456789") == std::string_view::npos)
    ++first;
  while (!day && first < end && grid.At(end - 1, column).text.empty()) --end;
  grid.KeepRows([&](size_t row) {
    if (row < first || row >= end) return false;
    try {
      return day ? Holds(condition.comparison, readings.Day(row, column, true).days(), day->days())
                 : Holds(condition.comparison, readings.Number(row, column), *number);
    } catch (const BadInput& bad) {
      throw BadRow(grid.LineOf(row), bad.what());
    }
  });
}

std::vector<std::string> KeepListed(const Condition& condition, size_t column, Grid& grid) {
  constexpr size_t kMostCompared = 1'000;
  const std::vector<std::string> wanted = AlternativesIn(absl::AsciiStrToLower(condition.value));
  std::set<std::string> unmet(wanted.begin(), wanted.end());
  std::set<std::string> others;
  grid.KeepRows([&](size_t row) {
    const std::string value = absl::AsciiStrToLower(ShownIn(grid.At(row, column)));
    const bool listed = std::ranges::count(wanted, value) > 0;
    unmet.erase(value);
    if (!listed && others.size() < kMostCompared) others.insert(value);
    return listed == (condition.comparison == "=");
  });
  std::vector<std::string> warnings;
  for (const std::string& value : unmet) {
    const auto meant = std::ranges::find_if(others, [&](const std::string& other) {
      const bool coded = value.find_first_of("0123456789") != std::string::npos;
      return LooksMistyped(value, other) || (!coded && std::ranges::is_permutation(value, other));
    });
    if (meant != others.end())
      warnings.push_back(
          fmt::format("--where names \"{}\", which no row has (did you mean {}?)", value, *meant));
  }
  return warnings;
}

}  // namespace

Condition::Condition(const std::string& text) {
  const size_t at = text.find_first_of("=<>");
  if (at == std::string::npos || at == 0)
    throw BadInput("--where " + text + " is no condition; write it as Type=A, Type!=B or years>0");
  const size_t start = text[at] == '=' && text[at - 1] == '!' ? at - 1 : at;
  const size_t end = at + (text[at] != '=' && text.substr(at + 1).starts_with('=') ? 2 : 1);
  column = Trimmed(text.substr(0, start));
  comparison = text.substr(start, end - start);
  value = Trimmed(text.substr(end));
}

std::vector<std::string> KeepRowsWhere(const Condition& condition, const TableOptions& options,
                                       Grid& grid) {
  constexpr size_t kMostShown = 12;
  const size_t column = grid.Use("--where", condition.column);
  std::set<std::string> values;
  for (size_t row = 0; row < grid.rows() && values.size() < kMostShown; ++row)
    values.insert(ShownIn(grid.At(row, column)));
  std::vector<std::string> warnings;
  if (condition.Orders()) {
    KeepOrdered(condition, column, options, grid);
  } else {
    warnings = KeepListed(condition, column, grid);
  }
  if (grid.rows() > 0 || values.empty()) return warnings;
  throw BadRow(grid.header_line(),
               fmt::format("no row has {}{}{}; the column has such values as: {:.400}",
                           condition.column, condition.comparison, condition.value,
                           fmt::format("{}", fmt::join(values, ", "))));
}

}  // namespace accrete
