// What can happen to a group of contracts.
#pragma once

#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "calculators/run.h"

namespace accrete {

struct FinanceMethod;

struct Policy {
  // Never null.
  const FinanceMethod* finance_method = nullptr;
  bool no_csm_accretion = false;
  bool discount_risk_adjustment = false;
  bool day_one_oci = false;
  bool blend_with_current = false;
  bool offset_realised_gains = false;
};

// An annual rate from one date up to another.
struct RateSpan {
  Date from;
  Date until;
  double rate = 0;
};

struct AccountTerms {
  std::optional<double> participation;
  double spread = 0;
  std::optional<double> guarantee;
  std::vector<RateSpan> rates;
};

enum class FlowKind {
  kPremium,
  kClaim,
  kExpense,
  kAcquisition,
  kInvestmentComponent,
  kRiskAdjustment,
  kCoverageUnits,
};
inline constexpr size_t kFlowKinds = 7;

struct Series {
  FlowKind kind = FlowKind::kPremium;
  Date start;
  int step_months = 0;
  // Minor units, or coverage units.
  std::vector<double> amounts;
};

enum class Cause { kFinancial, kNonFinancial };

struct Recognition {
  GroupId group;
  PortfolioId portfolio;
  CurveId curve;
  // Empty: `curve`.
  CurveId csm_curve;
  PoolId pool;
  Date coverage_end;
  Policy policy;
  std::optional<AccountTerms> account;
  std::vector<Series> estimates;

  // Whether the group's measurement needs its pool.
  [[nodiscard]] bool DependsOnPool() const;
  [[nodiscard]] Dimensions dimensions() const {
    return {.group = group, .portfolio = portfolio, .pool = pool};
  }
};

struct Declaration {
  GroupId group;
  std::vector<RateSpan> rates;
  std::optional<Cause> cause;
};

struct Reestimate {
  GroupId group;
  Cause cause = Cause::kNonFinancial;
  std::vector<Series> estimates;
};

// A premium, a benefit or an expense.
struct Cash {
  enum class Kind { kPremium, kBenefit, kAcquisition, kMaintenance, kNonAttributable };

  GroupId group;
  Kind kind = Kind::kPremium;
  Money amount;
  // A part of a benefit's amount.
  Money investment_component;
};

// What a group's cash events of one day moved against its liability.
struct DayCash {
  Date date;
  Money premiums;
  Money acquisition_costs;
  Money investment_components;

  DayCash& operator+=(const DayCash& other) {
    premiums += other.premiums;
    acquisition_costs += other.acquisition_costs;
    investment_components += other.investment_components;
    return *this;
  }
  [[nodiscard]] DayCash Negated() const {
    return {date, -premiums, -acquisition_costs, -investment_components};
  }
  static auto Fields(auto& self) {
    return std::tie(self.date, self.premiums, self.acquisition_costs, self.investment_components);
  }
};

// Each list is by date, then by arrival.
struct GroupEvents {
  GroupId group;
  std::vector<Dated<Recognition>> recognitions;
  std::vector<Dated<Declaration>> declarations;
  std::vector<Dated<Reestimate>> reestimates;
};

}  // namespace accrete
