// Reads a grid's cells as amounts, numbers and dates, by the conventions that the table shows.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "services/ingest/tables/dates.h"
#include "services/ingest/tables/day_numbers.h"
#include "services/ingest/tables/grid.h"

namespace accrete {

enum class Content {
  kText,
  // Money, and any other number that could run into thousands.
  kAmount,
  kRate,
  kDate,
};

// A column follows the options, or else most of its own cells that show a convention, or else the
// rest of the table. Everything here throws BadInput, and names the column and the value.
class Readings {
 public:
  // `contents` has one for each column. Throws if a convention is needed and does not show.
  Readings(const Grid& grid, const TableOptions& options, const std::vector<Content>& contents,
           std::set<size_t> per_cent = {});

  [[nodiscard]] std::string Text(size_t row, size_t column) const;
  // As in "-1234.5". A code or a symbol beside it must stand for `currency`.
  [[nodiscard]] std::string Amount(size_t row, size_t column, std::string_view currency) const;
  [[nodiscard]] double Number(size_t row, size_t column, std::string_view currency = "") const;
  [[nodiscard]] bool IsPercentage(size_t row, size_t column) const;
  // Refuses a workbook's cell that is formatted in another currency.
  void RequireFormatIn(size_t row, size_t column, std::string_view currency) const;
  // With `periods`, or if the options say which, a month or a year stands for one of its days.
  [[nodiscard]] Date Day(size_t row, size_t column, bool periods = false) const;
  // The days of headings that are dates, months or years.
  [[nodiscard]] std::vector<Date> HeadingDays(const std::vector<size_t>& columns) const;

  [[noreturn]] void Refuse(size_t row, size_t column, std::string_view why) const;

 private:
  void SeeTimes(size_t column);
  [[nodiscard]] std::optional<Date> NumberedDay(size_t row, size_t column) const;
  [[nodiscard]] Cell Filled(size_t row, size_t column) const;
  [[nodiscard]] std::pair<WrittenNumber, std::string> Written(size_t row, size_t column,
                                                              std::string_view currency) const;

  const Grid& grid_;
  std::set<size_t> per_cent_;
  bool exponents_;
  int month_day_;
  std::optional<int> first_year_;
  DayNumbers day_numbers_;
  Evidence date_order_;
  std::vector<Evidence> conventions_;
  TimeZones zones_;
};

// The index of a flag's value among `choices`, or -1 if it is empty. Throws BadInput.
int ChoiceOf(std::string_view flag, const std::string& value,
             const std::vector<std::string>& choices);
// A flag's value as a number within these bounds. Throws BadInput.
int WholeNumberOf(std::string_view flag, const std::string& value, int least, int most);

}  // namespace accrete
