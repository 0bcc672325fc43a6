// Dates, months and terms as people write them.
#pragma once

#include <optional>
#include <string_view>

#include "ledger/date.h"
#include "services/ingest/tables/numbers.h"
#include "services/ingest/tables/time_zones.h"

namespace accrete {

inline constexpr Evidence kDayFirst = Evidence::kFirst;
inline constexpr Evidence kMonthFirst = Evidence::kSecond;

// A day, or a whole month or year.
class WrittenDate {
 public:
  // Nothing if the text has no such form. A year of two digits is `first_year` or later.
  static std::optional<WrittenDate> From(std::string_view text, std::optional<int> first_year = {});

  [[nodiscard]] bool IsOneDay() const { return day_ != 0; }
  [[nodiscard]] Evidence Order() const;
  // Day, month and year with points between them, which is all but always in that order.
  [[nodiscard]] bool dotted() const { return dotted_; }
  // Of a month or a year, the last day unless `first`. Throws BadInput if there is no such day.
  [[nodiscard]] Date Day(Evidence order, bool first = false) const;
  // Only if it names a zone.
  [[nodiscard]] const std::optional<WrittenTime>& time() const { return time_; }

 private:
  int year_ = 0;
  // Each is 0 if it is not written. If `swappable_`, the day is the one that is written first.
  int month_ = 0;
  int day_ = 0;
  bool swappable_ = false;
  bool dotted_ = false;
  std::optional<WrittenTime> time_;
};

// The day of a spreadsheet's serial number. Nothing if it is out of range.
std::optional<Date> SerialDay(double number, bool from_1904);

// The years of "6M", "10 years" or "Y5". Nothing if the text has no such unit.
std::optional<double> TermIn(std::string_view text);

}  // namespace accrete
