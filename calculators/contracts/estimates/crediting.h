// The rates that an account earns.
#pragma once

#include <span>
#include <tuple>
#include <vector>

#include "calculators/contracts/terms/events.h"

namespace accrete {

// What the crediting formula gives in one scenario, for each year from recognition.
struct FormulaPath {
  double probability = 1;
  // Empty for an account without a participation.
  std::vector<double> rates;
  // Scales the payout, so that the asset-dependent curve gives its value on the scenario's own.
  double tilt = 1;

  static auto Fields(auto& self) { return std::tie(self.probability, self.rates, self.tilt); }
};

// The rate for every moment from recognition to the end of cover. Later declarations override
// earlier ones, they override the formula, and the guarantee holds under both.
class RatePath {
 public:
  // `terms` must have an account.
  RatePath(const Dated<Recognition>& terms, std::span<const double> formula_rates,
           std::span<const Dated<Declaration>> declarations, const Market& market);

  // One over the credited growth. It is flat after the end of cover.
  [[nodiscard]] const Curve& discount() const { return discount_; }
  [[nodiscard]] double Growth(double from, double to) const { return discount_.Factor(to, from); }
  // The rate just after `time`.
  [[nodiscard]] double RateAt(double time) const;
  [[nodiscard]] double HighestFrom(double time) const;
  // The largest difference between the two rates for any moment.
  [[nodiscard]] double LargestMove(const RatePath& other) const;

  void Explain(const Recorder& recorder) const;

 private:
  struct Piece {
    Date from;
    double time;
    double rate;
  };

  std::vector<Piece> pieces_;
  Curve discount_;
};

// The rates in each scenario, and their weighted mean.
struct Crediting {
  struct Weighted {
    double probability;
    double tilt;
    RatePath rates;
  };

  Crediting(const Dated<Recognition>& terms, std::span<const FormulaPath> formula,
            std::span<const Dated<Declaration>> declarations, const Market& market);

  RatePath mean;
  std::vector<Weighted> scenarios;
};

}  // namespace accrete
