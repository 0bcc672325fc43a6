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
  [[nodiscard]] double total() const { return net_outflows() + risk_adjustment; }

  friend Values operator+(const Values& a, const Values& b) {
    return {a.premiums + b.premiums, a.claims_and_expenses + b.claims_and_expenses,
            a.acquisition_costs + b.acquisition_costs,
            a.investment_components + b.investment_components,
            a.risk_adjustment + b.risk_adjustment};
  }
  friend Values operator-(const Values& a, const Values& b) {
    return a + Values{-b.premiums, -b.claims_and_expenses, -b.acquisition_costs,
                      -b.investment_components, -b.risk_adjustment};
  }
};

// The dated amounts of the series of one kind.
Flows Expand(std::span<const Series> estimates, FlowKind kind, const Market& market);

using Changes = std::vector<const Dated<Reestimate>*>;

// The changes dated up to `through`, and the tranches that join up to `joined_through`.
Changes ChangesThrough(std::span<const Dated<Reestimate>> all, Date through,
                       Date joined_through = Date::Min());

class Expectation {
 public:
  // What a group expects once `changes` have taken effect, in their order.
  Expectation(const Dated<Recognition>& terms, const Changes& changes, const Market& market);
  // What one tranche of it expects when it joins.
  static Expectation OfTranche(const Dated<Recognition>& terms, const Dated<Reestimate>& tranche,
                               const Market& market);

  // Of options and guarantees.
  [[nodiscard]] double time_value() const { return time_value_; }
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
  explicit Expectation(const Policy& policy)
      : discount_risk_adjustment_(policy.discount_risk_adjustment) {}

  void Follow(FlowKind kind, const Dated<Recognition>& terms, const Changes& changes,
              const Market& market);
  // Calls `visit(kind, flows)` for each list of amounts, the payout included, in a fixed order.
  template <typename Visit>
  void ForEach(Date after, Date through, Visit visit) const;
  [[nodiscard]] bool Discounts(FlowKind kind) const {
    return kind != FlowKind::kRiskAdjustment || discount_risk_adjustment_;
  }

  bool discount_risk_adjustment_;
  std::array<Flows, kFlowKinds> flows_;
  std::vector<EventRef> sources_;
  double time_value_ = 0;
  Flows payout_;
};

}  // namespace accrete
