// A lot of bonds: its amortised cost, its expected credit losses and its fair value (IFRS 9).
#pragma once

#include <optional>
#include <vector>

#include "calculators/investments/bond_payments.h"
#include "calculators/investments/lot.h"

namespace accrete {

class Bond final : public Lot {
 public:
  // The flows that amortised cost rests on, from a purchase, a fixing or a default on.
  struct Stage {
    Date date;
    Runoff runoff;
    // Set for a default.
    std::optional<EventRef> defaulted;
  };
  struct Assessment {
    Date date;
    EventRef event;
    int stage = 1;
    double allowance = 0;
  };

  // Throws BadInput if the purchase cannot apply. Other events that cannot become pending.
  Bond(const Dated<Purchase>& purchase, const LotInputs& inputs, const Market& market,
       std::vector<Pending>& pending);

  [[nodiscard]] const BondTerms& terms() const {
    return std::get<BondTerms>(purchase().instrument);
  }
  // All of these are for one unit of face.
  [[nodiscard]] const std::vector<Payment>& payments() const { return payments_; }
  [[nodiscard]] const std::vector<Stage>& stages() const { return stages_; }
  [[nodiscard]] const std::vector<Assessment>& assessments() const { return assessments_; }
  // Recoveries beyond those that its default stated.
  [[nodiscard]] const std::vector<Dated<Income>>& late_recoveries() const {
    return late_recoveries_;
  }
  // The default that a kept coupon is lost in, or null.
  [[nodiscard]] const Stage* DefaultBeforeCoupon(const Disposal& disposal) const;
  // Amortised cost before any allowance, at `date`, of what `basis` then left to come.
  [[nodiscard]] double Gross(Date date) const;
  [[nodiscard]] double Gross(const Stage& basis, Date after, Date date) const;
  // The allowance, with the assessments and defaults that are dated up to `known`.
  [[nodiscard]] double Allowance(Date date, Date known) const;
  [[nodiscard]] bool IsCreditImpaired(Date known) const;
  // From 1 to 3. Nothing if it is neither assessed nor in default.
  [[nodiscard]] std::optional<int> CreditStage(Date date) const;
  [[nodiscard]] bool IsInDefault(Date date) const { return StageOn(date).defaulted.has_value(); }
  // By actual days. It is negative for a buyer ex coupon, and unknown in the first period of a
  // schedule that has no day of issue.
  [[nodiscard]] std::optional<double> Accrued(Date date) const;
  [[nodiscard]] double EffectiveRate(Date date) const;
  // Over its curve, and continuously compounded. Both throw BadInput if it has no curve.
  [[nodiscard]] double SpreadOn(Date date) const;
  [[nodiscard]] double ValueAtSpread(const Market& on, Date date, double spread) const;
  // As ForwardValue, but as if its spread had stayed that of the purchase.
  [[nodiscard]] double ValueAtFirstSpread(Date date, Date later) const;

  [[nodiscard]] double BookValue(Date date, PoolBasis basis) const override;
  [[nodiscard]] double FairValue(Date date) const override;
  [[nodiscard]] Runoff Projected(Date date, PoolBasis basis, const Curve& forwards) const override;
  [[nodiscard]] double ForwardValue(Date date, Date later) const override;
  [[nodiscard]] Date PricedOn(Date date) const override;
  [[nodiscard]] Money Booked(Date date) const override;
  [[nodiscard]] std::vector<Solution> Solutions() const override;
  void Explain(Date date, const Recorder& recorder) const override;

 private:
  [[nodiscard]] const Stage& StageOn(Date date) const;
  void Amortise(Date date, double value, std::optional<double> solved = std::nullopt);
  void PublishFlows();
  void SellFace(const Dated<Sale>& sale);
  void TakeLateRecovery(const Dated<Income>& income);
  void GoIntoDefault(const Dated<Default>& event);
  [[nodiscard]] std::optional<Mark> MarkOf(const Dated<Price>& price,
                                           std::span<const Solution> solved) const override;
  [[nodiscard]] double ValueOf(const Quotation& quoted, Date date) const;
  [[nodiscard]] const std::vector<Payment>& contractual() const {
    return before_default_.empty() ? payments_ : before_default_;
  }
  void Assess(const Dated<CreditAssessment>& assessment);
  [[nodiscard]] const Assessment* AssessmentOn(Date known) const;
  // Whether all that is left falls due at the instant of `date`, as on the eve of maturity. No rate
  // then gives any other value than the face, so a cost or a price stands as it is.
  [[nodiscard]] bool IsDueAtOnce(Date date) const;
  [[nodiscard]] Flows Expected(Date date) const;
  // Null from a default until the next price.
  [[nodiscard]] const Mark* QuoteOn(Date date) const;
  [[nodiscard]] double SpreadOf(const Mark& quote) const;
  [[nodiscard]] Curve FairCurve(Date date) const;

  std::vector<Payment> payments_;
  std::vector<Payment> before_default_;
  std::vector<Stage> stages_;
  // The price of the purchase, and the log of its effective rate.
  Mark first_quote_;
  double effective_rate_ = 0;
  std::vector<Assessment> assessments_;
  std::vector<Dated<Income>> late_recoveries_;
};

}  // namespace accrete
