#include "services/ingest/tables/conditions.h"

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

// A cell that has no digit is a label, and fails. One that has, and cannot be read, is an error,
// so that no row is lost to a slip.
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
  grid.KeepRows([&](size_t row) {
    if (grid.At(row, column).text.find_first_of("0123456789") == std::string_view::npos)
      return false;
    try {
      return day ? Holds(condition.comparison, readings.Day(row, column, true).days(), day->days())
                 : Holds(condition.comparison, readings.Number(row, column), *number);
    } catch (const BadInput& bad) {
      throw BadRow(grid.LineOf(row), bad.what());
    }
  });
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

void KeepRowsWhere(const Condition& condition, const TableOptions& options, Grid& grid) {
  constexpr size_t kMostShown = 12;
  const size_t column = grid.Use("--where", condition.column);
  std::set<std::string> values;
  for (size_t row = 0; row < grid.rows() && values.size() < kMostShown; ++row)
    values.insert(ShownIn(grid.At(row, column)));
  if (condition.Orders()) {
    KeepOrdered(condition, column, options, grid);
  } else {
    const std::vector<std::string> wanted = AlternativesIn(condition.value);
    grid.KeepRows([&](size_t row) {
      return (std::ranges::count(wanted, ShownIn(grid.At(row, column))) > 0) ==
             (condition.comparison == "=");
    });
  }
  if (grid.rows() > 0 || values.empty()) return;
  throw BadRow(grid.header_line(),
               fmt::format("no row has {}{}{}; the column has such values as: {:.400}",
                           condition.column, condition.comparison, condition.value,
                           fmt::format("{}", fmt::join(values, ", "))));
}

}  // namespace accrete
