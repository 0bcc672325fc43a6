// Flows on a curve, with the value of what remains at any time.
#pragma once

#include <vector>

#include "calculators/math/curve.h"

namespace accrete {

class Runoff {
 public:
  Runoff() = default;
  Runoff(Flows flows, Curve curve);

  [[nodiscard]] const Flows& flows() const { return flows_; }
  [[nodiscard]] const Curve& curve() const { return curve_; }
  // The value at `time` of the flows dated after `after`, or of those at a later time.
  [[nodiscard]] double ValueAfter(Date after, double time) const;
  [[nodiscard]] double ValueAt(double time) const;
  // Adds `quantity` times ValueAt to a sum for each point.
  void AddValuesAt(std::span<const Flow> points, double quantity, std::span<double> sums) const;
  // ValueAfter for each day, as far as any flow is left.
  [[nodiscard]] std::vector<double> ValuesAfter(std::span<const Flow> days) const;

 private:
  // From the curve's origin to each point.
  [[nodiscard]] std::vector<double> GrowthTo(std::span<const Flow> points) const;
  [[nodiscard]] double Value(size_t remaining, double time) const;

  Flows flows_;
  Curve curve_;
  // At the curve's origin, by the number of flows that remain.
  std::vector<double> values_;
};

// How many flows lie after `time`.
size_t CountAfter(const Flows& flows, double time);

}  // namespace accrete
