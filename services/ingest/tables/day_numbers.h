// Numbers that stand for days: those of a spreadsheet, and those of periods from a start.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "ledger/date.h"
#include "services/ingest/tables/table_options.h"

namespace accrete {

// Everything here throws BadInput.
class DayNumbers {
 public:
  explicit DayNumbers(const TableOptions& options);

  // Each gives nothing unless the options ask for such numbers, and the text is one.
  [[nodiscard]] std::optional<Date> OfSerial(std::string_view text) const;
  [[nodiscard]] std::optional<int> PeriodIn(std::string_view text) const;

  // As the options write it: a date, a month, a year, or a column's name in braces.
  [[nodiscard]] const std::string& start() const { return start_; }
  // `start` is a date, a month or a year.
  [[nodiscard]] Date OfPeriod(int number, std::string_view start) const;

 private:
  int serial_system_;
  bool first_of_month_;
  int first_number_ = 0;
  std::string start_;
  int months_ = 1;
};

}  // namespace accrete
