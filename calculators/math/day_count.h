// Turns dates into instants, in years.
#pragma once

#include "ledger/date.h"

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

}  // namespace accrete
