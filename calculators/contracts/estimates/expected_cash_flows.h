// A group's expected cash flows, and their value.
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <set>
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

bool MayDependOnAssets(FlowKind kind);

// The dated amounts of the series of one kind that are asset-dependent, or of those that are not.
// Those before decrements are left out. Without a `lag`, so are those with a payment pattern. With
// one, they are the parts of those that are paid so many months later.
Flows Expand(std::span<const Series> estimates, FlowKind kind, const Market& market,
             bool asset_dependent = false, std::optional<int> lag = std::nullopt);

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
// The contracts that join and leave up to `through`, under the estimates as of `updated_through`.
Changes ChangesOfContracts(std::span<const Dated<Reestimate>> all, Date through,
                           Date updated_through);

// A series for the contracts that were in force when an event stated it.
struct BeforeDecrements {
  EventRef source;
  FlowSet set;
};

// The parts of claims that are paid a number of months after they are incurred. Each flow has the
// date on which it is incurred, and the time at which it is paid.
struct PaidLater {
  int months = 0;
  FlowSet set;
};

class ExpectedCashFlows {
 public:
  // What a group expects once `changes` have taken effect, in their order.
  ExpectedCashFlows(const Dated<Recognition>& terms, Changes changes, const Market& market);
  // Just these series, such as those of a tranche when it joins. `changes` are for its account.
  ExpectedCashFlows(const AccountingPolicy& policy, std::span<const Series> estimates,
                    EventRef source, const Market& market, Changes changes = {});

  // Of options and guarantees.
  [[nodiscard]] double time_value() const { return time_value_; }
  [[nodiscard]] const Changes& changes() const { return changes_; }
  // They count only once the account has scaled them.
  [[nodiscard]] std::span<const BeforeDecrements> unscaled() const { return unscaled_; }
  // What the account is expected to pay, and those series as it has scaled them.
  void SetAccount(std::vector<FlowSet> flow_sets) { account_ = std::move(flow_sets); }

  [[nodiscard]] bool DependsOnAssets() const {
    return !dependent_.empty() || std::ranges::any_of(account_, &FlowSet::asset_dependent) ||
           std::ranges::any_of(*later_,
                               [](const PaidLater& part) { return part.set.asset_dependent; });
  }
  [[nodiscard]] bool PaysLater() const { return !later_->empty(); }
  [[nodiscard]] std::span<const PaidLater> later() const { return *later_; }
  // The estimates of a kind that are paid on their dates, without what an account adds.
  [[nodiscard]] Flows PaidAtOnce(FlowKind kind, Date after, Date through) const;
  // The estimates that are not asset-dependent, and have no payment pattern.
  [[nodiscard]] const Flows& Of(FlowKind kind) const {
    return (*flows_)[static_cast<size_t>(kind)];
  }
  [[nodiscard]] double CoverageUnits(Date after, Date through = Date::Max()) const;
  [[nodiscard]] bool HasCoverageUnits() const;
  // The estimates of investment components, of both sorts.
  [[nodiscard]] Flows Withdrawals(Date after, Date through) const {
    return PaidAtOnce(FlowKind::kInvestmentComponent, after, through);
  }
  // At face value. A claim is due on the day that it is incurred, whenever it is paid.
  [[nodiscard]] FlowTotals Due(Date after, Date through) const;
  [[nodiscard]] double Due(FlowKind kind, Date after, Date through) const;
  // The same, but a claim that is paid later counts at its value on that day.
  [[nodiscard]] FlowTotals Incurred(Date after, Date through, const Discounting& discounting) const;
  // By the dates of payment.
  [[nodiscard]] double Paid(FlowKind kind, Date after, Date through) const;
  // What is paid less what comes in, of the flows after a date: up to each of some rising days in
  // turn, by the dates of payment. It may be of `only` one kind.
  [[nodiscard]] std::vector<double> NetPaid(Date after, std::span<const Date> ends,
                                            std::optional<FlowKind> only = std::nullopt) const;
  // Those of the days on which a claim is incurred that is paid after them.
  [[nodiscard]] std::set<Date> IncurredUnpaid(Date after, Date through) const;
  [[nodiscard]] double PresentValue(FlowKind kind, Date after, double now,
                                    const Discounting& discounting) const;
  // The risk adjustment is a plain sum unless the policy discounts it.
  [[nodiscard]] FlowTotals PresentValues(Date after, double now,
                                         const Discounting& discounting) const;
  // The same of what SetAccount gave.
  [[nodiscard]] FlowTotals AccountValues(Date after, double now,
                                         const Discounting& discounting) const;
  // Every flow that is discounted, but for premiums, and the same less premiums.
  [[nodiscard]] Flows Outflows(Date after) const;
  [[nodiscard]] Flows NetOutflows(Date after) const;
  // The cash that comes in, less what is paid.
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
  // Which of the amounts: as for Expand.
  struct Sort {
    FlowKind kind;
    bool asset_dependent;
    std::optional<int> lag;

    // NOLINTNEXTLINE(readability-implicit-bool-conversion): within the generated comparison
    friend auto operator<=>(const Sort&, const Sort&) = default;
  };
  // Whether a claim that is paid later goes by the day that it is incurred, or that it is paid.
  enum class Dating { kIncurred, kPaid };

  static void AddLags(std::span<const Series> estimates, std::set<Sort>& sorts);
  void Keep(const Sort& sort, Flows flows);
  [[nodiscard]] Flows Follow(const Sort& sort, const Dated<Recognition>& terms);
  void KeepUnscaled(std::span<const Series> estimates, EventRef source);
  void FollowUnscaled(const Dated<Recognition>& terms);
  // Calls `visit(kind, asset_dependent, flows)` for each list of amounts, in a fixed order.
  template <typename Visit>
  void ForEach(Date after, Date through, Visit visit, Dating dating = Dating::kIncurred) const;
  [[nodiscard]] bool Discounts(FlowKind kind) const {
    return kind != FlowKind::kRiskAdjustment || discount_risk_adjustment_;
  }

  const Market* market_;
  bool discount_risk_adjustment_;
  // Copies share them, since only the constructors write them.
  std::shared_ptr<std::array<Flows, kFlowKinds>> flows_ =
      std::make_shared<std::array<Flows, kFlowKinds>>();
  std::shared_ptr<std::vector<PaidLater>> later_ = std::make_shared<std::vector<PaidLater>>();
  std::vector<EventRef> sources_;
  double time_value_ = 0;
  std::vector<FlowSet> dependent_;
  std::vector<FlowSet> account_;
  Changes changes_;
  std::vector<BeforeDecrements> unscaled_;
};

}  // namespace accrete
