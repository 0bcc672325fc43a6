#include "calculators/math/day_count.h"

#include <algorithm>

namespace accrete {
namespace {

// Counting from a nearby year leaves more of a double's digits for the fraction.
constexpr int kBaseYear = 2000;

int MonthOf(const Date::Civil& civil) { return 12 * (civil.year - kBaseYear) + civil.month - 1; }

double YearsByMonths(int month, int day, int days_in_month) {
  if (day == 1 || day == days_in_month) return (month + (day == 1 ? 0.0 : 1.0)) / 12;
  return (month + (day - 1.0) / (days_in_month - 1.0)) / 12;
}

// Each month's first day, from a year before any date that can be given to a year after.
constexpr int kFirstMonth = 12 * (Date::kFirstYear - 1 - kBaseYear);
const std::vector<Date>& MonthStarts() {
  static const std::vector<Date> starts = [] {
    std::vector<Date> all;
    for (int year = Date::kFirstYear - 1; year <= Date::kLastYear + 1; ++year) {
      for (int month = 1; month <= 12; ++month) all.emplace_back(year, month, 1);
    }
    return all;
  }();
  return starts;
}

}  // namespace

double Years(DayCount day_count, Date date) {
  if (day_count == DayCount::kAct365Fixed) return date.days() / 365.0;
  const Date::Civil civil = date.civil();
  if (day_count == DayCount::kMonths)
    return YearsByMonths(MonthOf(civil), civil.day, civil.days_in_month);
  const int first = Date(civil.year, 1, 1).days();
  const double length = Date(civil.year + 1, 1, 1).days() - first;
  return (civil.year - kBaseYear) + (date.days() - first) / length;
}

Flows EveryMonths(DayCount day_count, Date start, int step, size_t count) {
  const std::vector<Date>& starts = MonthStarts();
  const Date::Civil from = start.civil();
  const int wanted_day = from.day == from.days_in_month ? 31 : from.day;
  Flows flows(count);
  int month = MonthOf(from);
  for (Flow& flow : flows) {
    const auto index = static_cast<size_t>(month - kFirstMonth);
    const int length = starts.at(index + 1).days() - starts[index].days();
    const int day = std::min(wanted_day, length);
    flow.date = starts[index].PlusDays(day - 1);
    flow.time = day_count == DayCount::kMonths ? YearsByMonths(month, day, length)
                                               : Years(day_count, flow.date);
    month += step;
  }
  return flows;
}

}  // namespace accrete
