// Discount curves from their ingredients (IFRS 17.B80-B85).
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "calculators/math/curve.h"

namespace accrete {

// Continuously compounded spot rates, as annually compounded ones.
std::vector<SpotRate> FromContinuous(std::span<const SpotRate> rates);

// The spot rates at which a bond of each term, with that yield as its coupon, is worth its face.
// A term up to one coupon period earns simple interest. Throws BadInput if no curve fits.
std::vector<SpotRate> FromParYields(std::span<const SpotRate> yields, int coupons_per_year);

// Each spread is linear between its points, and flat beyond them. The result has the terms of all
// the lists, but a spread with a single point adds none. `borne` is the share of defaults that the
// policyholders bear.

// Risk-free rates, plus illiquidity, plus their share of any default risk (B80).
std::vector<SpotRate> BottomUp(std::span<const SpotRate> risk_free,
                               std::span<const SpotRate> illiquidity,
                               std::span<const SpotRate> default_risk, double borne);

// The yields of assets, less the insurer's share of the defaults (B81).
std::vector<SpotRate> TopDown(std::span<const SpotRate> yields,
                              std::span<const SpotRate> expected_defaults,
                              std::span<const SpotRate> unexpected_defaults, double borne);

// `rates`, followed by the Smith-Wilson rates for each whole year up to 150. Without an `alpha` it
// is chosen as EIOPA chooses it. Throws BadInput if no curve fits.
std::vector<SpotRate> Extrapolated(std::span<const SpotRate> rates, double ultimate_forward_rate,
                                   std::optional<double> alpha);

}  // namespace accrete
