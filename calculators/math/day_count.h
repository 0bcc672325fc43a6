// Turns dates into instants, in years.
#pragma once

#include "calculators/math/curve.h"

namespace accrete {

enum class DayCount {
  // Every month is 1/12, and its last day is the same instant as the first of the next.
  kMonths,
  kAct365Fixed,
  // ISDA: each calendar year's days over its own length.
  kActAct,
};

// Only differences between instants mean anything.
double Years(DayCount day_count, Date date);

// The days that Date::PlusMonths gives for 0, `step`, 2 * `step` and so on, with their instants.
Flows EveryMonths(DayCount day_count, Date start, int step, size_t count);

}  // namespace accrete
