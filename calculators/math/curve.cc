#include "calculators/math/curve.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "calculators/math/elementary.h"

namespace accrete {
namespace {

// Four sums side by side do not wait for one another. The order is the same on every processor.
double SumInLanes(size_t count, auto term) {
  std::array<double, 4> sums{};
  size_t i = 0;
  for (; i + 4 <= count; i += 4)
    sums = {sums[0] + term(i), sums[1] + term(i + 1), sums[2] + term(i + 2), sums[3] + term(i + 3)};
  double sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  for (; i < count; ++i) sum += term(i);
  return sum;
}

// Many flows on few days, as those of a pool's lots are, need no sorting.
Flows MergedByTable(const Flows& flows, Date first, size_t days) {
  std::vector<const Flow*> firsts(days);
  std::vector<double> sums(days);
  for (const Flow& flow : flows) {
    const auto day = static_cast<size_t>(flow.date.days() - first.days());
    sums[day] = firsts[day] == nullptr ? flow.amount : sums[day] + flow.amount;
    if (firsts[day] == nullptr) firsts[day] = &flow;
  }
  Flows merged;
  for (size_t day = 0; day < days; ++day) {
    if (firsts[day] != nullptr) merged.push_back({firsts[day]->date, firsts[day]->time, sums[day]});
  }
  return merged;
}

}  // namespace

std::span<const Flow> Between(std::span<const Flow> flows, Date after, Date through) {
  const auto first = std::partition_point(flows.begin(), flows.end(),
                                          [&](const Flow& flow) { return flow.date <= after; });
  return {first, std::partition_point(first, flows.end(),
                                      [&](const Flow& flow) { return flow.date <= through; })};
}

double Sum(std::span<const Flow> flows) {
  return SumInLanes(flows.size(), [&](size_t i) { return flows[i].amount; });
}

void AddByPeriod(std::span<const Flow> flows, std::span<const Date> ends, double sign,
                 std::span<double> sums) {
  for (size_t i = 0; i < ends.size() && !flows.empty(); ++i) {
    const std::span<const Flow> within = Between(flows, Date::Min(), ends[i]);
    sums[i] += sign * Sum(within);
    flows = flows.subspan(within.size());
  }
}

Flows Merged(Flows flows) {
  if (std::ranges::adjacent_find(flows, std::greater_equal(), &Flow::date) == flows.end())
    return flows;
  const auto [first, last] = std::ranges::minmax(flows, {}, &Flow::date);
  const auto days = static_cast<size_t>(last.date.days() - first.date.days()) + 1;
  if (days < 16 * flows.size()) return MergedByTable(flows, first.date, days);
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

void MergeInto(Flows& sum, std::span<const Flow> more, double sign) {
  if (sum.empty()) {
    sum.assign(more.begin(), more.end());
    for (Flow& flow : sum) flow.amount *= sign;
    return;
  }
  // Series mostly share their days, and are then added where they lie.
  const size_t known = sum.size();
  size_t at = 0;
  for (const Flow& flow : more) {
    while (at < known && sum[at].date < flow.date) ++at;
    if (at < known && sum[at].date == flow.date) {
      sum[at].amount += sign * flow.amount;
    } else {
      sum.push_back({flow.date, flow.time, sign * flow.amount});
    }
  }
  std::ranges::inplace_merge(sum, sum.begin() + static_cast<ptrdiff_t>(known), {}, &Flow::date);
}

double Dot(std::span<const Flow> flows, std::span<const double> factors) {
  return SumInLanes(flows.size(), [&](size_t i) { return flows[i].amount * factors[i]; });
}

std::vector<Curve::Knot> Curve::KnotsOf(std::span<const SpotRate> rates) {
  std::vector<Knot> knots;
  knots.reserve(rates.size());
  for (const auto& [years, rate] : rates) knots.push_back({years, -years * Log(1 + rate)});
  return knots;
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

// The flows come by time, so one walk along the knots serves them all.
std::vector<double> Curve::LogFactors(std::span<const Flow> flows) const {
  std::vector<double> logs(flows.size());
  if (knots_.empty()) return logs;
  auto right = knots_.begin();
  for (size_t i = 0; i < flows.size();) {
    while (right + 1 != knots_.end() && right->term < flows[i].time - origin_) ++right;
    const Knot left = right == knots_.begin() ? Knot() : *(right - 1);
    const double slope = (right->log_factor - left.log_factor) / (right->term - left.term);
    const double end = right + 1 == knots_.end() ? HUGE_VAL : right->term;
    do {
      logs[i] = left.log_factor + slope * (flows[i].time - origin_ - left.term);
    } while (++i < flows.size() && flows[i].time - origin_ <= end);
  }
  return logs;
}

std::vector<double> Curve::Factors(double now, std::span<const Flow> flows) const {
  if (flows.empty()) return {};
  std::vector<double> factors = LogFactors(flows);
  const double log_now = LogFactor(now);
  for (double& factor : factors) factor -= log_now;
  ExpEach(factors);
  return factors;
}

double Curve::Value(double now, std::span<const Flow> flows) const {
  return Dot(flows, Factors(now, flows));
}

double Curve::Rate(double from, double to) const {
  return Exp((LogFactor(from) - LogFactor(to)) / (to - from)) - 1;
}

Curve Curve::Mixed(double own_weight, const Curve& other, double weight) const {
  std::vector<double> terms;
  for (const Curve* curve : {this, &other}) {
    for (const Knot& knot : curve->knots_) terms.push_back(curve->origin_ - origin_ + knot.term);
  }
  // Beyond every knot both forward rates are constant, and one more knot gives their sum.
  std::ranges::sort(terms);
  terms.push_back((terms.empty() ? 0 : terms.back()) + 1);
  std::vector<Knot> knots;
  for (const double term : terms) {
    if (term < (knots.empty() ? 0 : knots.back().term) + 1e-9) continue;
    const double theirs = other.LogFactor(origin_ + term) - other.LogFactor(origin_);
    knots.push_back({term, own_weight * LogFactor(origin_ + term) + weight * theirs});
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
