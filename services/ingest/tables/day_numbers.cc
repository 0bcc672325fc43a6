#include "services/ingest/tables/day_numbers.h"

#include <fmt/core.h>

#include "services/ingest/tables/readings.h"

namespace accrete {

DayNumbers::DayNumbers(const TableOptions& options)
    : serial_system_(ChoiceOf("--serial-dates", options.serial_dates, {"1900", "1904"})),
      first_of_month_(ChoiceOf("--month-day", options.month_day, {"last", "first"}) == 1) {
  if (options.periods.empty()) return;
  const auto [number, start] = SidesOf("--periods", options.periods, "0=2021-01-31");
  first_number_ = WholeNumberOf("--periods", number, 0, Date::kFirstYear - 1);
  start_ = start;
  // Nothing shows whether the lags of a triangle are years or months.
  if (start.starts_with('{') && options.period_months.empty())
    throw BadInput(
        "--periods from a column needs their length; give --period-months 12 for years, or 1");
  if (!options.period_months.empty())
    months_ = WholeNumberOf("--period-months", options.period_months, 1, 120);
}

std::optional<Date> DayNumbers::OfSerial(std::string_view text) const {
  if (serial_system_ < 0) return std::nullopt;
  // Four digits are a year, and six a year and a month.
  const std::optional<int> number = NumberIn<int>(text.substr(0, text.find_first_of(".,")));
  const bool time = text.find_first_not_of("0123456789", 6) == std::string_view::npos;
  if (!number || !time || *number < 10'000 || *number > 99'999) return std::nullopt;
  return SerialDay(*number, serial_system_ == 1);
}

std::optional<int> DayNumbers::PeriodIn(std::string_view text) const {
  if (start_.empty()) return std::nullopt;
  // Programs write whole numbers so too.
  if (text.ends_with(".0")) text.remove_suffix(2);
  const std::optional<int> number = NumberIn<int>(text);
  return number && std::abs(*number) < Date::kFirstYear ? number : std::nullopt;
}

Date DayNumbers::OfPeriod(int number, std::string_view start) const {
  const std::optional<WrittenDate> written = WrittenDate::From(start);
  if (!written || written->Order() == Evidence::kAmbiguous) {
    throw BadInput(
        fmt::format("--periods starts at \"{:.60}\"; give a date as 2021-12-31, a month or a "
                    "year. A start in braces needs a column of periods, or --across",
                    start));
  }
  const Date first = written->Day(written->Order(), first_of_month_);
  const int months = (number - first_number_) * months_;
  const int year = first.civil().year + months / 12;
  if (year <= Date::kFirstYear || year >= Date::kLastYear)
    throw BadInput(fmt::format(
        "period {} would be in the year {}; check --periods and --period-months", number, year));
  return first.PlusMonths(months);
}

}  // namespace accrete
