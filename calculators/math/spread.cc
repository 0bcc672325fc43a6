#include "calculators/math/spread.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "calculators/math/elementary.h"

namespace accrete {
namespace {

// Beyond e^500 a discount factor times an amount could overflow.
constexpr double kMaxExponent = 500;
constexpr int kMaxIterations = 200;

// The flows' value less the target, as a function of the spread.
class Gap {
 public:
  struct Point {
    double gap;
    double slope;
  };

  Gap(const Curve& curve, double now, std::span<const Flow> flows, double value)
      : flows_(flows),
        now_(now),
        amounts_(curve.Factors(now, flows)),
        factors_(flows.size()),
        value_(value) {
    for (size_t i = 0; i < flows.size(); ++i) amounts_[i] *= flows[i].amount;
  }

  Point operator()(double spread) const {
    for (size_t i = 0; i < flows_.size(); ++i)
      factors_[i] = spread == 0 ? 1 : -spread * (flows_[i].time - now_);
    if (spread != 0) ExpEach(factors_);
    double value = 0;
    double slope = 0;
    for (size_t i = 0; i < flows_.size(); ++i) {
      const double discounted = amounts_[i] * factors_[i];
      value += discounted;
      slope -= (flows_[i].time - now_) * discounted;
    }
    return {value - value_, slope};
  }

 private:
  std::span<const Flow> flows_;
  double now_;
  // On the curve alone.
  std::vector<double> amounts_;
  mutable std::vector<double> factors_;
  double value_;
};

// Newton's method between two spreads whose gaps differ in sign. It halves the bracket whenever a
// step would leave it or fails to converge.
double Refine(const Gap& gap, double above, double below, double spread) {
  double last_step = std::abs(above - below);
  for (int i = 0; i < kMaxIterations; ++i) {
    const Gap::Point at = gap(spread);
    if (at.gap == 0) break;
    (at.gap > 0 ? above : below) = spread;
    double next = spread - at.gap / at.slope;
    if (std::abs(next - spread) <= 1e-15 * std::max(1.0, std::abs(spread))) return next;
    const bool inside = next > std::min(above, below) && next < std::max(above, below);
    if (!inside || std::abs(next - spread) > last_step / 2) next = (above + below) / 2;
    if (next == spread) break;
    last_step = std::abs(next - spread);
    spread = next;
  }
  return spread;
}

struct Probe {
  double spread;
  Gap::Point at;
};

// The root between two spreads that is nearest to the first. If their gaps have one sign, there may
// still be two roots around a turning point.
std::optional<double> RootBetween(const Gap& gap, Probe near, Probe far) {
  constexpr int kHalvings = 40;
  const bool positive = near.at.gap > 0;
  for (int i = 0; far.at.gap != 0 && (far.at.gap > 0) == positive; ++i) {
    if (i == kHalvings || (near.at.slope > 0) == (far.at.slope > 0)) return std::nullopt;
    const double spread = (near.spread + far.spread) / 2;
    const Probe middle{spread, gap(spread)};
    const bool before_turn = (middle.at.slope > 0) == (near.at.slope > 0);
    (before_turn && (middle.at.gap > 0) == positive ? near : far) = middle;
  }
  if (far.at.gap == 0) return far.spread;
  return positive ? Refine(gap, near.spread, far.spread, near.spread)
                  : Refine(gap, far.spread, near.spread, near.spread);
}

}  // namespace

bool HasTermLeft(std::span<const Flow> flows, double now) {
  return std::ranges::any_of(flows,
                             [&](const Flow& flow) { return flow.time > now && flow.amount != 0; });
}

std::optional<double> SolveSpread(const Curve& curve, double now, std::span<const Flow> flows,
                                  double value) {
  if (!HasTermLeft(flows, now)) return std::nullopt;
  const Gap gap(curve, now, flows, value);
  const double at_zero = gap(0).gap;
  if (at_zero == 0) return 0;
  // Widening from zero finds the root nearest to it, should there be several.
  const double limit = kMaxExponent / (flows.back().time - now);
  for (double inner = 0, outer = 0.125; inner < limit; inner = outer, outer *= 2) {
    outer = std::min(outer, limit);
    for (const double side : {at_zero > 0 ? 1.0 : -1.0, at_zero > 0 ? -1.0 : 1.0}) {
      const double far = gap(side * outer).gap;
      if (at_zero > 0 && far < 0) return Refine(gap, side * inner, side * outer, side * inner);
      if (at_zero < 0 && far > 0) return Refine(gap, side * outer, side * inner, side * inner);
    }
  }
  return std::nullopt;
}

std::optional<double> NearestSpread(const Curve& curve, double now, std::span<const Flow> flows,
                                    double value, SpreadSearch search) {
  if (!HasTermLeft(flows, now)) return std::nullopt;
  const Gap gap(curve, now, flows, value);
  const double start = std::clamp(search.guess, search.least, search.most);
  const Probe first{start, gap(start)};
  if (first.at.gap == 0) return start;
  // Both sides widen in step, so the first ring that has a root has the nearest.
  std::array reached = {first, first};
  double width = 1.0 / 256;
  while (reached[0].spread > search.least || reached[1].spread < search.most) {
    const std::array ends = {std::max(start - width, search.least),
                             std::min(start + width, search.most)};
    std::optional<double> nearest;
    for (size_t side = 0; side < ends.size(); ++side) {
      if (ends[side] == reached[side].spread) continue;
      const Probe far{ends[side], gap(ends[side])};
      const std::optional<double> root = RootBetween(gap, std::exchange(reached[side], far), far);
      if (root && (!nearest || std::abs(*root - start) < std::abs(*nearest - start)))
        nearest = root;
    }
    if (nearest) return nearest;
    width *= 2;
  }
  return std::nullopt;
}

}  // namespace accrete
