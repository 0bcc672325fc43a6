// The one equation that the calculators solve: effective rates, price spreads and yields.
#pragma once

#include <optional>
#include <span>

#include "calculators/math/curve.h"

namespace accrete {

// Whether any amount lies a positive time after `now`. Without one, no rate matters.
bool HasTermLeft(std::span<const Flow> flows, double now);

// The continuously compounded spread over `curve` at which `flows` are worth `value` at `now`, if
// there is one. The solver is part of the rules: another one would end on other last digits.
std::optional<double> SolveSpread(const Curve& curve, double now, std::span<const Flow> flows,
                                  double value);

// The same for flows of both signs, which may have several roots: the one within the bounds that is
// nearest to `guess`.
struct SpreadSearch {
  double guess = 0;
  double least = 0;
  double most = 0;
};
std::optional<double> NearestSpread(const Curve& curve, double now, std::span<const Flow> flows,
                                    double value, SpreadSearch search);

}  // namespace accrete
