#include "calculators/math/curve_building.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "calculators/math/elementary.h"
#include "ledger/base/error.h"

namespace accrete {
namespace {

constexpr int kLastYear = 150;
constexpr double kLeastAlpha = 0.05;
constexpr double kBasisPoint = 1e-4;

double SpreadAt(std::span<const SpotRate> spread, double years) {
  const auto right = std::ranges::lower_bound(spread, years, {}, &SpotRate::years);
  if (right == spread.begin()) return right->rate;
  if (right == spread.end()) return spread.back().rate;
  const SpotRate& left = *(right - 1);
  return std::lerp(left.rate, right->rate, (years - left.years) / (right->years - left.years));
}

// Solves a symmetric, positive definite system whose last column is its right-hand side. It is
// written out because a library's order of summation would vary with the processor.
std::vector<double> Solve(std::vector<std::vector<double>> rows) {
  const size_t size = rows.size();
  for (size_t pivot = 0; pivot < size; ++pivot) {
    for (size_t row = pivot + 1; row < size; ++row) {
      const double ratio = rows[row][pivot] / rows[pivot][pivot];
      for (size_t i = pivot; i <= size; ++i) rows[row][i] -= ratio * rows[pivot][i];
    }
  }
  std::vector<double> solution(size);
  for (size_t row = size; row-- > 0;) {
    double rest = rows[row][size];
    for (size_t i = row + 1; i < size; ++i) rest -= rows[row][i] * solution[i];
    solution[row] = rest / rows[row][row];
  }
  return solution;
}

// A discount factor is that of the ultimate rate, times one plus a weighted sum of Wilson kernels.
class SmithWilson {
 public:
  SmithWilson(std::span<const SpotRate> rates, double ultimate_forward_rate, double alpha)
      : rates_(rates), intensity_(Log(1 + ultimate_forward_rate)), alpha_(alpha) {
    std::vector<std::vector<double>> rows;
    for (const auto& [years, rate] : rates) {
      std::vector<double>& row = rows.emplace_back();
      for (const SpotRate& other : rates) row.push_back(Kernel(years, other.years));
      row.push_back(Exp(years * (intensity_ - Log(1 + rate))) - 1);
    }
    weights_ = Solve(std::move(rows));
  }

  // Not a number where the fitted discount factor is not positive.
  [[nodiscard]] double Spot(double years) const {
    return Exp(intensity_ - Log(Ratio(years)) / years) - 1;
  }

  [[nodiscard]] bool HasConvergedBy(double years) const {
    constexpr double kStep = 1e-3;
    return std::abs(Log(Ratio(years + kStep) / Ratio(years - kStep))) / (2 * kStep) <= kBasisPoint;
  }

 private:
  [[nodiscard]] double Kernel(double a, double b) const {
    return alpha_ * std::min(a, b) + (Exp(-alpha_ * (a + b)) - Exp(-alpha_ * std::abs(a - b))) / 2;
  }
  [[nodiscard]] double Ratio(double years) const {
    double ratio = 1;
    for (size_t i = 0; i < rates_.size(); ++i)
      ratio += weights_[i] * Kernel(years, rates_[i].years);
    return ratio;
  }

  std::span<const SpotRate> rates_;
  double intensity_;
  double alpha_;
  std::vector<double> weights_;
};

double LeastAlpha(std::span<const SpotRate> rates, double ultimate_forward_rate) {
  const auto converges = [&](double alpha) {
    return SmithWilson(rates, ultimate_forward_rate, alpha)
        .HasConvergedBy(std::max(60.0, rates.back().years + 40));
  };
  double slow = kLeastAlpha;
  double fast = 1;
  if (converges(slow)) return slow;
  if (!converges(fast)) throw BadInput("finds no alpha up to 1 that converges; check the points");
  while (fast - slow > 1e-7) {
    const double middle = (slow + fast) / 2;
    (converges(middle) ? fast : slow) = middle;
  }
  return fast;
}

// `rates` plus `weight` times a spread, at the terms of both.
std::vector<SpotRate> WithSpread(std::span<const SpotRate> rates, std::span<const SpotRate> spread,
                                 double weight) {
  std::set<double> terms;
  for (const SpotRate& point : rates) terms.insert(point.years);
  for (const SpotRate& point : spread.subspan(0, spread.size() > 1 ? spread.size() : 0))
    terms.insert(point.years);
  const Curve base = Curve::FromSpotRates(0, rates);
  std::vector<SpotRate> sum;
  sum.reserve(terms.size());
  for (const double years : terms)
    sum.push_back({years, base.Rate(0, years) + weight * SpreadAt(spread, years)});
  return sum;
}

}  // namespace

std::vector<SpotRate> FromContinuous(std::span<const SpotRate> rates) {
  std::vector<SpotRate> annual;
  annual.reserve(rates.size());
  for (const auto& [years, rate] : rates) annual.push_back({years, Exp(rate) - 1});
  return annual;
}

// The yields are linear between their terms. Each coupon date in turn, and each quoted term between
// them, gives one discount factor. A term between two coupon dates has a short last coupon.
std::vector<SpotRate> FromParYields(std::span<const SpotRate> yields, int coupons_per_year) {
  constexpr double kSameDay = 1e-3;
  const double period = 1.0 / coupons_per_year;
  std::vector<SpotRate> spot;
  // The value of coupons of one a year, up to the last coupon date.
  double annuity = 0;
  int paid = 0;
  const auto solve = [&](double years) {
    const double yield = SpreadAt(yields, years);
    const double factor = (1 - yield * annuity) / (1 + yield * (years - paid * period));
    if (!(factor > 0) || !std::isfinite(factor))
      throw BadInput("give a discount factor below zero as par yields; write 4.5% as 0.045");
    spot.push_back({years, Exp(-Log(factor) / years) - 1});
    return factor;
  };
  for (const SpotRate& quote : yields) {
    for (; (paid + 1) * period <= quote.years + kSameDay; ++paid)
      annuity += period * solve((paid + 1) * period);
    if (paid == 0 || quote.years > paid * period + kSameDay) solve(quote.years);
  }
  return spot;
}

std::vector<SpotRate> BottomUp(std::span<const SpotRate> risk_free,
                               std::span<const SpotRate> illiquidity,
                               std::span<const SpotRate> default_risk, double borne) {
  std::vector<SpotRate> rates = WithSpread(risk_free, illiquidity, 1);
  return default_risk.empty() ? rates : WithSpread(rates, default_risk, borne);
}

std::vector<SpotRate> TopDown(std::span<const SpotRate> yields,
                              std::span<const SpotRate> expected_defaults,
                              std::span<const SpotRate> unexpected_defaults, double borne) {
  return WithSpread(WithSpread(yields, expected_defaults, borne - 1), unexpected_defaults,
                    borne - 1);
}

std::vector<SpotRate> Extrapolated(std::span<const SpotRate> rates, double ultimate_forward_rate,
                                   std::optional<double> alpha) {
  const SmithWilson fit(rates, ultimate_forward_rate,
                        alpha ? *alpha : LeastAlpha(rates, ultimate_forward_rate));
  std::vector<SpotRate> all(rates.begin(), rates.end());
  for (int year = static_cast<int>(rates.back().years) + 1; year <= kLastYear; ++year) {
    all.push_back({static_cast<double>(year), fit.Spot(year)});
    if (!std::isfinite(all.back().rate))
      throw BadInput("gives a discount factor below zero; raise alpha, or check the points");
  }
  return all;
}

}  // namespace accrete
