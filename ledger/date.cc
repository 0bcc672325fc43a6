#include "ledger/date.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>

#include "ledger/base/error.h"

namespace accrete {
namespace {

constexpr int DaysInMonth(int year, int month) {
  if (month == 2) return std::chrono::year(year).is_leap() ? 29 : 28;
  return 30 + (month + month / 8) % 2;
}

bool IsIsoShaped(std::string_view text) {
  constexpr std::string_view kShape = "0000-00-00";
  return std::ranges::equal(text, kShape, [](char got, char shape) {
    return shape == '-' ? got == '-' : got >= '0' && got <= '9';
  });
}

int Digits(std::string_view text) {
  int value = 0;
  for (const char digit : text) value = value * 10 + (digit - '0');
  return value;
}

}  // namespace

Date::Date(int year, int month, int day)
    : days_(static_cast<int32_t>(std::chrono::sys_days(std::chrono::year(year) / month / day)
                                     .time_since_epoch()
                                     .count())) {}

Date Date::Parse(std::string_view text) {
  if (!IsIsoShaped(text)) {
    throw BadInput(fmt::format("\"{:.40}\" is not a date; write it as YYYY-MM-DD", text));
  }
  const int year = Digits(text.substr(0, 4));
  const int month = Digits(text.substr(5, 2));
  const int day = Digits(text.substr(8, 2));
  if (year < kFirstYear || year > kLastYear) {
    throw BadInput(fmt::format("\"{}\" is out of range; years run from {} to {}", text, kFirstYear,
                               kLastYear));
  }
  if (month < 1 || month > 12) {
    throw BadInput(fmt::format("\"{}\" does not exist; months run from 01 to 12", text));
  }
  if (day < 1 || day > DaysInMonth(year, month)) {
    throw BadInput(fmt::format("\"{}\" does not exist; that month's days run from 01 to {}", text,
                               DaysInMonth(year, month)));
  }
  return {year, month, day};
}

Date::Civil Date::civil() const {
  const std::chrono::year_month_day civil{std::chrono::sys_days(std::chrono::days(days_))};
  const int year = static_cast<int>(civil.year());
  const int month = static_cast<int>(static_cast<unsigned>(civil.month()));
  return {year, month, static_cast<int>(static_cast<unsigned>(civil.day())),
          DaysInMonth(year, month)};
}

Date Date::PlusMonths(int months) const {
  const Civil from = civil();
  const int index = from.year * 12 + from.month - 1 + months;
  const int year = index / 12;
  const int month = index % 12 + 1;
  const int last = DaysInMonth(year, month);
  return {year, month, from.day == from.days_in_month ? last : std::min(from.day, last)};
}

Date Date::EndOfMonth() const {
  const Civil now = civil();
  return PlusDays(now.days_in_month - now.day);
}

std::string Date::ToString() const {
  const Civil now = civil();
  return fmt::format("{:04}-{:02}-{:02}", now.year, now.month, now.day);
}

}  // namespace accrete
