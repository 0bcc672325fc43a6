#include "calculators/math/spread.h"

#include <algorithm>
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

}  // namespace accrete
