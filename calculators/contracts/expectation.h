// A group's expected cash flows, and their value.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "calculators/contracts/discounting.h"

namespace accrete {

// Amounts by what they are for, each positive.
struct Values {
  double premiums = 0;
  double claims_and_expenses = 0;
  double acquisition_costs = 0;
  double investment_components = 0;
  double risk_adjustment = 0;

  [[nodiscard]] double outflows() const {
    return claims_and_expenses + acquisition_costs + investment_components;
  }
  [[nodiscard]] double net_outflows() const { return outflows() - premiums; }
};

class Expectation {
 public:
  // What a group expects once its re-estimates up to `through` have taken effect.
  Expectation(const Dated<Recognition>& terms, std::span<const Dated<Reestimate>> reestimates,
              Date through, const Market& market);

  // Replaces the series of each kind that `estimates` names.
  void Replace(std::span<const Series> estimates, EventRef event, const Market& market);
  // The account's payout. It counts as an investment component.
  void SetPayout(Flow payout) { payout_ = {payout}; }

  // Estimates only, without the payout.
  [[nodiscard]] const Flows& Of(FlowKind kind) const { return flows_[static_cast<size_t>(kind)]; }
  // At face value.
  [[nodiscard]] Values Due(Date after, Date through) const;
  // The risk adjustment is a plain sum unless the policy discounts it.
  [[nodiscard]] Values PresentValues(Date after, double now, const Discounting& discounting) const;
  // Every flow that is discounted, but for premiums.
  [[nodiscard]] Flows Outflows(Date after) const;
  // Premiums less payments, without the payout.
  [[nodiscard]] Flows NetInflows(Date after) const;
  // The time of the last cash flow after a date.
  [[nodiscard]] std::optional<double> LastTime(Date after) const;
  // Whether anything is left that could run off a loss component.
  [[nodiscard]] bool HasOutflows(Date after) const;

  using NamedCurves = std::vector<std::pair<std::string, Discounting>>;
  // Lists the flows after a date with their discount factors at `now`.
  void Explain(std::string title, Date after, double now, const NamedCurves& curves,
               const Recorder& recorder) const;

 private:
  // Calls `visit(kind, flows)` for each list of amounts, the payout included, in a fixed order.
  template <typename Visit>
  void ForEach(Date after, Date through, Visit visit) const;
  [[nodiscard]] bool Discounts(FlowKind kind) const {
    return kind != FlowKind::kRiskAdjustment || discount_risk_adjustment_;
  }

  bool discount_risk_adjustment_;
  std::array<Flows, kFlowKinds> flows_;
  std::array<std::optional<EventRef>, kFlowKinds> sources_;
  Flows payout_;
};

}  // namespace accrete
