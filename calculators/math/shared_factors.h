// Discount factors that groups share, since most are valued on the same curves and days.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "calculators/math/curve.h"

namespace accrete {

// The factors of Curve::Factors, to the bit, and perhaps more after them. Each thread keeps the
// last few tables that it has used.
std::shared_ptr<const std::vector<double>> SharedFactors(const Curve& curve, double now,
                                                         std::span<const Flow> flows);

}  // namespace accrete
