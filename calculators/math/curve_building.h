// Discount curves from their ingredients (IFRS 17.B80-B85).
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "calculators/math/curve.h"

namespace accrete {

// `rates` plus `weight` times a spread, at the terms of both. The spread is linear between its
// points, and flat beyond them. A single point adds no term.
std::vector<SpotRate> WithSpread(std::span<const SpotRate> rates, std::span<const SpotRate> spread,
                                 double weight);

// `rates`, followed by the Smith-Wilson rates for each whole year up to 150. Without an `alpha` it
// is chosen as EIOPA chooses it. Throws BadInput if no curve fits.
std::vector<SpotRate> Extrapolated(std::span<const SpotRate> rates, double ultimate_forward_rate,
                                   std::optional<double> alpha);

}  // namespace accrete
