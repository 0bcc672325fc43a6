// Calendar days.
#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <string_view>
#include <tuple>

namespace accrete {

class Date {
 public:
  static constexpr int kFirstYear = 1900;
  static constexpr int kLastYear = 2399;

  struct Civil {
    int year;
    int month;
    int day;
    int days_in_month;
  };

  constexpr Date() = default;
  // The day must exist.
  Date(int year, int month, int day);

  // Reads YYYY-MM-DD. Throws BadInput.
  static Date Parse(std::string_view text);
  static constexpr Date FromDays(int32_t days_since_1970) { return Date(days_since_1970); }
  // Bounds that lie outside every date that can be parsed.
  static constexpr Date Min() { return Date(-100'000); }
  static constexpr Date Max() { return Date(1'000'000); }

  [[nodiscard]] constexpr int32_t days() const { return days_; }
  [[nodiscard]] Civil civil() const;
  [[nodiscard]] constexpr Date PlusDays(int days) const { return Date(days_ + days); }
  // A month-end stays on month-ends; other days are cut back where the month is too short.
  [[nodiscard]] Date PlusMonths(int months) const;
  [[nodiscard]] Date EndOfMonth() const;
  [[nodiscard]] std::string ToString() const;

  friend constexpr auto operator<=>(Date, Date) = default;
  static auto Fields(auto& self) {
    auto& [days] = self;
    return std::tie(days);
  }

 private:
  explicit constexpr Date(int32_t days) : days_(days) {}

  int32_t days_ = 0;
};

// From the month of one date to that of another, whatever their days.
inline int MonthsBetween(Date from, Date to) {
  const Date::Civil first = from.civil();
  const Date::Civil last = to.civil();
  return 12 * (last.year - first.year) + last.month - first.month;
}

// Years that begin with any month. Each has the number of the calendar year in which it begins.
struct YearBounds {
  int first_month = 1;

  static YearBounds EndingIn(int month) { return {month % 12 + 1}; }

  [[nodiscard]] int YearOf(Date date) const {
    const Date::Civil civil = date.civil();
    return civil.year - (civil.month < first_month ? 1 : 0);
  }
  [[nodiscard]] Date LastDayOf(int year) const {
    return Date(year + 1, first_month, 1).PlusDays(-1);
  }

  friend bool operator==(YearBounds, YearBounds) = default;
};

}  // namespace accrete
