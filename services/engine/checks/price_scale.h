// What the screening needs of the check of prices, to pass most of them at a glance.
#pragma once

#include "services/events/parsed_event.h"

namespace accrete {

// What all of a lot is worth, give or take: its cost, or its face if the cost cannot be right.
double RoughValueOf(const Purchase& purchase, Date bought);

inline bool IsNear(double value, double expected) {
  constexpr double kFactor = 8;
  return value <= kFactor * expected && kFactor * value >= expected;
}

}  // namespace accrete
