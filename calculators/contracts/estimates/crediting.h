// The rates that an account earns.
#pragma once

#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "calculators/contracts/terms/events.h"

namespace accrete {

// The returns that the crediting formula follows in one scenario. Empty without a participation.
struct FormulaPath {
  double probability = 1;
  // The log of the annual return of each year from recognition.
  std::vector<double> log_returns;
  // Under ACTUAL: the log of the growth from the start of its year to the end of each of these
  // days. A year that is settled may have none.
  Flows days;
  // Scales the payout, so that the asset-dependent curve gives its value on the scenario's own.
  double tilt = 1;

  static auto Fields(auto& self) {
    return std::tie(self.probability, self.log_returns, self.days, self.tilt);
  }
};

// Those that have taken effect.
struct CreditingEvents {
  std::span<const Dated<Declaration>> declarations;
  std::span<const Dated<TermsChange>> terms_changes;
};

// The terms that may change from one year of cover to the next.
struct YearTerms {
  std::optional<double> participation;
  double spread = 0;
  std::optional<double> guarantee;
  std::optional<double> cap;

  static YearTerms From(Date start, const AccountTerms& account,
                        std::span<const Dated<TermsChange>> changes);
};

// The rate for every moment from recognition to the end of cover. Later declarations override
// earlier ones, they override the formula, and the guarantee holds under both.
class RatePath {
 public:
  // `terms` must have an account. It follows the weighted mean of `formula`.
  RatePath(const Dated<Recognition>& terms, std::span<const FormulaPath> formula,
           const CreditingEvents& events, const Market& market);

  // One over the credited growth. It is flat after the end of cover.
  [[nodiscard]] const Curve& discount() const { return discount_; }
  // From recognition to the end of a day. Unlike the curve, it tells the days of one instant apart.
  [[nodiscard]] double LogGrowthTo(Date date, double time) const;
  // Under ACTUAL these four go by the formula's rate for the whole year.
  [[nodiscard]] double RateOn(Date date) const { return PieceOn(date).rate; }
  [[nodiscard]] bool LeavesGuaranteeAfter(Date date) const;
  [[nodiscard]] bool LeavesBoundsAfter(Date date) const;
  // The largest difference between the two rates for any day.
  [[nodiscard]] double LargestMove(const RatePath& other) const;

  void Explain(const Recorder& recorder) const;

 private:
  struct Piece {
    Date from;
    double rate;
    bool guaranteed;
    bool capped = false;
  };

  [[nodiscard]] const Piece& PieceOn(Date date) const;

  // Never empty.
  std::vector<Piece> pieces_;
  // The log of the growth up to the end of each day on which its rate may change.
  Flows growth_;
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
            const CreditingEvents& events, const Market& market);

  RatePath mean;
  std::vector<Weighted> scenarios;
};

}  // namespace accrete
