// The money-weighted return of a span.
#pragma once

#include <optional>
#include <span>

#include "calculators/math/curve.h"

namespace accrete {

// The log of the annual rate at which `paid_in`, each amount from its time, grows to `closing` at
// `end`. The first amount is the opening value. Of several rates it is the nearest to zero. There
// is none if nothing was invested on average.
std::optional<double> MoneyWeightedLogRate(std::span<const Flow> paid_in, double end,
                                           double closing);

}  // namespace accrete
