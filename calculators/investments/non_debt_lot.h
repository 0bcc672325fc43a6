// A lot without contractual flows: equities, investment property, or a share of a business.
#pragma once

#include <vector>

#include "calculators/investments/lot.h"

namespace accrete {

class NonDebtLot final : public Lot {
 public:
  // Throws BadInput if the purchase cannot apply. Other events that cannot become pending.
  NonDebtLot(const Dated<Purchase>& purchase, const LotInputs& inputs, const Market& market,
             std::vector<Pending>& pending);

  [[nodiscard]] const NonDebtTerms& terms() const {
    return std::get<NonDebtTerms>(purchase().instrument);
  }
  // Those that apply.
  [[nodiscard]] const std::vector<Dated<Income>>& income() const { return income_; }
  // The units that one of those bought has become through splits, before a day's sales.
  [[nodiscard]] double SplitFactor(Date date) const;
  // For one part: what the balance sheet shows.
  [[nodiscard]] double Carrying(Date date) const;
  // For one part, if it is stated.
  [[nodiscard]] std::optional<double> AnnualIncome(Date date) const;

  [[nodiscard]] double BookValue(Date date, PoolBasis basis) const override;
  [[nodiscard]] double FairValue(Date date) const override;
  [[nodiscard]] Runoff Projected(Date date, PoolBasis basis, const Curve& forwards) const override;
  [[nodiscard]] double ForwardValue(Date date, Date later) const override;
  [[nodiscard]] Date PricedOn(Date date) const override { return LastPriced(date).date; }
  [[nodiscard]] Flows UnsharedGains(PoolBasis basis) const override;
  [[nodiscard]] std::string WhyNoBookYield() const override;
  void Explain(Date date, const Recorder& recorder) const override;

 private:
  [[nodiscard]] std::optional<Mark> MarkOf(const Dated<Price>& price,
                                           std::span<const Solution> solved) const override;
  // A sale is a price too, unless one is given for that day.
  [[nodiscard]] const Mark& LastPriced(Date date) const;
  void SellAndSplit(const LotEvents& events, std::vector<Pending>& pending);
  void Take(const Dated<Income>& income);
  [[nodiscard]] double Depreciated(double time) const;

  double cost_;
  std::vector<Dated<Income>> income_;
  // The prices of its purchase and its sales.
  std::vector<Mark> trades_;
  std::vector<Mark> split_factors_;
  std::vector<Mark> annual_incomes_;
  // Under the equity method. It may be below zero.
  std::vector<Mark> net_assets_;
};

}  // namespace accrete
