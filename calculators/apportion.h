// Divides a whole number of minor units, or of parts of a unit, so that nothing is lost.
#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "ledger/money.h"

namespace accrete {

// No weight is negative, and their sum is above zero. It rounds the running total, so each part is
// within one of its exact share, and a weight of zero gets nothing.
inline std::vector<Money> Apportion(Money whole, std::span<const double> weights) {
  const double all = std::accumulate(weights.begin(), weights.end(), 0.0);
  std::vector<Money> parts;
  parts.reserve(weights.size());
  double so_far = 0;
  Money given;
  for (const double weight : weights) {
    so_far += weight;
    const Money due = so_far == all ? whole : Money::Round(whole.value() * (so_far / all));
    parts.push_back(due - given);
    given = due;
  }
  return parts;
}

}  // namespace accrete
