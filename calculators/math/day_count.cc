#include "calculators/math/day_count.h"

namespace accrete {

double Years(DayCount day_count, Date date) {
  // Counting from a nearby year leaves more of a double's digits for the fraction.
  constexpr int kBaseYear = 2000;
  if (day_count == DayCount::kAct365Fixed) return date.days() / 365.0;
  const Date::Civil civil = date.civil();
  if (day_count == DayCount::kActAct) {
    const int first = Date(civil.year, 1, 1).days();
    const double length = Date(civil.year + 1, 1, 1).days() - first;
    return (civil.year - kBaseYear) + (date.days() - first) / length;
  }
  const int months = 12 * (civil.year - kBaseYear) + civil.month - 1;
  return (months + (civil.day - 1.0) / (civil.days_in_month - 1.0)) / 12;
}

}  // namespace accrete
