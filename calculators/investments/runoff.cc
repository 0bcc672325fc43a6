#include "calculators/investments/runoff.h"

#include <algorithm>
#include <utility>

#include "calculators/math/elementary.h"

namespace accrete {

Runoff::Runoff(Flows flows, Curve curve)
    : flows_(std::move(flows)), curve_(std::move(curve)), values_(flows_.size() + 1) {
  std::vector<double> factors = curve_.LogFactors(flows_);
  ExpEach(factors);
  for (size_t left = 1, i = flows_.size(); i-- > 0; ++left)
    values_[left] = values_[left - 1] + flows_[i].amount * factors[i];
}

double Runoff::ValueAfter(Date after, double time) const {
  return Value(Between(flows_, after).size(), time);
}

double Runoff::ValueAt(double time) const { return Value(CountAfter(flows_, time), time); }

void Runoff::AddValuesAt(std::span<const Flow> points, double quantity,
                         std::span<double> sums) const {
  if (flows_.empty()) return;
  points = {points.begin(), std::ranges::lower_bound(points, flows_.back().time, {}, &Flow::time)};
  const std::vector<double> growth = GrowthTo(points);
  for (size_t i = 0, paid = 0; i < points.size(); ++i) {
    while (flows_[paid].time <= points[i].time) ++paid;
    sums[i] += quantity * (values_[flows_.size() - paid] * growth[i]);
  }
}

std::vector<double> Runoff::ValuesAfter(std::span<const Flow> days) const {
  if (flows_.empty()) return {};
  std::vector<double> values =
      GrowthTo(Between(days, Date::Min(), flows_.back().date.PlusDays(-1)));
  for (size_t i = 0, paid = 0; i < values.size(); ++i) {
    while (flows_[paid].date <= days[i].date) ++paid;
    values[i] *= values_[flows_.size() - paid];
  }
  return values;
}

std::vector<double> Runoff::GrowthTo(std::span<const Flow> points) const {
  std::vector<double> growth = curve_.LogFactors(points);
  for (double& log : growth) log = -log;
  ExpEach(growth);
  return growth;
}

double Runoff::Value(size_t remaining, double time) const {
  return remaining == 0 ? 0 : values_[remaining] * Exp(-curve_.LogFactor(time));
}

size_t CountAfter(const Flows& flows, double time) {
  return static_cast<size_t>(flows.end() - std::ranges::upper_bound(flows, time, {}, &Flow::time));
}

}  // namespace accrete
