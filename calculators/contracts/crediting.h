// The rates that an account earns.
#pragma once

#include <span>
#include <vector>

#include "calculators/contracts/events.h"
#include "calculators/investments/pool.h"

namespace accrete {

// participation * the pool's return - spread, for each year from recognition. A year's return is
// actual up to the valuation and projected after it. Years that had ended by `known_through` are
// taken from `known`. Empty for an account without a participation.
std::vector<double> FormulaRates(const Dated<Recognition>& terms, const Pool* pool,
                                 Valuation valuation, std::span<const double> known,
                                 Date known_through, const Market& market);

// The rate for every moment from recognition to the end of cover. Later declarations override
// earlier ones, they override the formula, and the guarantee holds under both.
class Crediting {
 public:
  // `terms` must have an account.
  Crediting(const Dated<Recognition>& terms, std::span<const double> formula_rates,
            std::span<const Dated<Declaration>> declarations, const Market& market);

  // One over the credited growth. It is flat after the end of cover.
  [[nodiscard]] const Curve& discount() const { return discount_; }
  [[nodiscard]] double Growth(double from, double to) const { return discount_.Factor(to, from); }
  // The rate just after `time`.
  [[nodiscard]] double RateAt(double time) const;
  // The largest difference between the two rates for any moment.
  [[nodiscard]] double LargestMove(const Crediting& other) const;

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

}  // namespace accrete
