// A group's expected cash flows, and their value.
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "calculators/contracts/estimates/discounting.h"

namespace accrete {

// Amounts by what they are for, each positive.
struct FlowTotals {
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

  friend FlowTotals operator+(const FlowTotals& a, const FlowTotals& b) {
    return {a.premiums + b.premiums, a.claims_and_expenses + b.claims_and_expenses,
            a.acquisition_costs + b.acquisition_costs,
            a.investment_components + b.investment_components,
            a.risk_adjustment + b.risk_adjustment};
  }
  friend FlowTotals operator-(const FlowTotals& a, const FlowTotals& b) {
    return a + FlowTotals{-b.premiums, -b.claims_and_expenses, -b.acquisition_costs,
                          -b.investment_components, -b.risk_adjustment};
  }
};

// The dated amounts of the series of one kind that are asset-dependent, or of those that are not.
Flows Expand(std::span<const Series> estimates, FlowKind kind, const Market& market,
             bool asset_dependent = false);

// Amounts that are discounted alike.
struct FlowSet {
  FlowKind kind = FlowKind::kClaim;
  bool asset_dependent = false;
  Flows flows;
};

using Changes = std::vector<const Dated<Reestimate>*>;

// The changes dated up to `through`, and the tranches that join up to `joined_through`.
Changes ChangesThrough(std::span<const Dated<Reestimate>> all, Date through,
                       Date joined_through = Date::Min());

struct DatedDecrements {
  Date date;
  const Decrements* decrements = nullptr;
};

class ExpectedCashFlows {
 public:
  // What a group expects once `changes` have taken effect, in their order.
  ExpectedCashFlows(const Dated<Recognition>& terms, const Changes& changes, const Market& market);
  // Just these series, such as those of a tranche when it joins.
  ExpectedCashFlows(const AccountingPolicy& policy, std::span<const Series> estimates,
                    EventRef source, const Market& market);

  // Of options and guarantees.
  [[nodiscard]] double time_value() const { return time_value_; }
  // The updates of a universal life account's decrements, by date.
  [[nodiscard]] std::span<const DatedDecrements> decrements() const { return decrements_; }
  // What the account is expected to pay.
  void SetAccount(std::vector<FlowSet> flow_sets) { account_ = std::move(flow_sets); }
  [[nodiscard]] const std::vector<FlowSet>& account() const { return account_; }

  [[nodiscard]] bool DependsOnAssets() const {
    return !dependent_.empty() || std::ranges::any_of(account_, &FlowSet::asset_dependent);
  }
  // The estimates that are not asset-dependent.
  [[nodiscard]] const Flows& Of(FlowKind kind) const {
    return (*flows_)[static_cast<size_t>(kind)];
  }
  // The estimates of investment components, of both sorts.
  [[nodiscard]] Flows Withdrawals(Date after, Date through) const;
  // At face value.
  [[nodiscard]] FlowTotals Due(Date after, Date through) const;
  // The risk adjustment is a plain sum unless the policy discounts it.
  [[nodiscard]] FlowTotals PresentValues(Date after, double now,
                                         const Discounting& discounting) const;
  [[nodiscard]] double AccountValue(Date after, double now, const Discounting& discounting) const;
  // Every flow that is discounted, but for premiums.
  [[nodiscard]] Flows Outflows(Date after) const;
  // Premiums less payments.
  [[nodiscard]] Flows NetInflows(Date after) const;
  // The time of the last cash flow after a date.
  [[nodiscard]] std::optional<double> LastTime(Date after) const;
  [[nodiscard]] std::optional<Date> LastOutflow(Date after) const;
  // Whether anything is left that could run off a loss component.
  [[nodiscard]] bool HasOutflows(Date after) const;

  using NamedCurves = std::vector<std::pair<std::string, Discounting>>;
  // Lists the flows after a date with their discount factors at `now`.
  void Explain(std::string title, Date after, double now, const NamedCurves& curves,
               const Recorder& recorder) const;

 private:
  void Keep(FlowKind kind, bool asset_dependent, Flows flows);
  [[nodiscard]] Flows Follow(FlowKind kind, bool asset_dependent, const Dated<Recognition>& terms,
                             const Changes& changes, const Market& market);
  // Calls `visit(kind, asset_dependent, flows)` for each list of amounts, in a fixed order.
  template <typename Visit>
  void ForEach(Date after, Date through, Visit visit) const;
  [[nodiscard]] bool Discounts(FlowKind kind) const {
    return kind != FlowKind::kRiskAdjustment || discount_risk_adjustment_;
  }

  bool discount_risk_adjustment_;
  // Copies share them, since only the constructors write them.
  std::shared_ptr<std::array<Flows, kFlowKinds>> flows_ =
      std::make_shared<std::array<Flows, kFlowKinds>>();
  std::vector<EventRef> sources_;
  double time_value_ = 0;
  std::vector<FlowSet> dependent_;
  std::vector<FlowSet> account_;
  std::vector<DatedDecrements> decrements_;
};

}  // namespace accrete
