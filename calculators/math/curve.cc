#include "calculators/math/curve.h"

#include <algorithm>

#include "calculators/math/elementary.h"

namespace accrete {

std::span<const Flow> Between(std::span<const Flow> flows, Date after, Date through) {
  const auto first = std::partition_point(flows.begin(), flows.end(),
                                          [&](const Flow& flow) { return flow.date <= after; });
  return {first, std::partition_point(first, flows.end(),
                                      [&](const Flow& flow) { return flow.date <= through; })};
}

double Sum(std::span<const Flow> flows) {
  double sum = 0;
  for (const Flow& flow : flows) sum += flow.amount;
  return sum;
}

Flows Merged(Flows flows) {
  std::ranges::stable_sort(flows, {}, &Flow::date);
  Flows merged;
  merged.reserve(flows.size());
  for (const Flow& flow : flows) {
    if (!merged.empty() && merged.back().date == flow.date) {
      merged.back().amount += flow.amount;
    } else {
      merged.push_back(flow);
    }
  }
  return merged;
}

Curve Curve::FromSpotRates(double origin, std::span<const SpotRate> rates) {
  std::vector<Knot> knots;
  knots.reserve(rates.size());
  for (const auto& [years, rate] : rates) knots.push_back({years, -years * Log(1 + rate)});
  return {origin, std::move(knots)};
}

double Curve::LogFactor(double time) const {
  if (knots_.empty()) return 0;
  const double term = time - origin_;
  const auto right = std::partition_point(knots_.begin(), knots_.end() - 1,
                                          [&](const Knot& knot) { return knot.term < term; });
  const Knot left = right == knots_.begin() ? Knot() : *(right - 1);
  const double slope = (right->log_factor - left.log_factor) / (right->term - left.term);
  return left.log_factor + slope * (term - left.term);
}

double Curve::Factor(double now, double time) const {
  return Exp(LogFactor(time) - LogFactor(now));
}

double Curve::Value(double now, std::span<const Flow> flows) const {
  const double log_now = LogFactor(now);
  double value = 0;
  for (const Flow& flow : flows) value += flow.amount * Exp(LogFactor(flow.time) - log_now);
  return value;
}

Curve Curve::Averaged(const Curve& other, double weight) const {
  std::vector<double> terms;
  for (const Curve* curve : {this, &other}) {
    for (const Knot& knot : curve->knots_) terms.push_back(curve->origin_ - origin_ + knot.term);
  }
  // Beyond every knot both forward rates are constant, and one more knot gives their average.
  std::ranges::sort(terms);
  terms.push_back((terms.empty() ? 0 : terms.back()) + 1);
  std::vector<Knot> knots;
  for (const double term : terms) {
    if (term < (knots.empty() ? 0 : knots.back().term) + 1e-9) continue;
    const double theirs = other.LogFactor(origin_ + term) - other.LogFactor(origin_);
    knots.push_back({term, (1 - weight) * LogFactor(origin_ + term) + weight * theirs});
  }
  return {origin_, std::move(knots)};
}

Curve Curve::Plus(double spread) const {
  Curve shifted = *this;
  if (shifted.knots_.empty()) shifted.knots_.push_back({1, 0});
  for (Knot& knot : shifted.knots_) knot.log_factor -= spread * knot.term;
  return shifted;
}

}  // namespace accrete
