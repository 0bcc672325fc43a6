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
  bool premiums_billed = false;
  bool investment_components_billed = false;
  double premium_variance_to_revenue = 0;
  bool expense_acquisition_costs = false;
  bool undiscounted_claims = false;
};

enum class Model { kGeneral, kVariableFee, kPremiumAllocation };

// Whether a model can present its finance expense by a method.
bool Allows(Model model, const FinanceMethod& method);

struct Cession {
  GroupId group;
  double share = 0;
};

struct Acquired {
  enum class Kind { kTransfer, kBusinessCombination, kModification };

  Kind kind = Kind::kTransfer;
  Money consideration;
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
  // It is deducted from the claims.
  kNonPerformance,
};
inline constexpr size_t kFlowKinds = 8;

struct Series {
  FlowKind kind = FlowKind::kPremium;
  Date start;
  int step_months = 0;
  // Minor units, or coverage units.
  std::vector<double> amounts;
};

bool Names(std::span<const Series> estimates, FlowKind kind);
// What the premiums among them add up to.
double PremiumsOf(std::span<const Series> estimates);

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
  Model model = Model::kGeneral;
  // Only for reinsurance held.
  std::optional<std::vector<Cession>> cessions;
  std::optional<Acquired> acquired;
  double time_value = 0;
  std::optional<double> pool_share;

  [[nodiscard]] bool IsCombination() const {
    return acquired && acquired->kind == Acquired::Kind::kBusinessCombination;
  }
  // Those expected, and any consideration.
  [[nodiscard]] double Premiums() const;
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

struct Derecognition {
  enum class Reason { kExtinguished, kTransferred, kModified };

  Reason reason = Reason::kExtinguished;
  double share = 0;
  Money consideration;
};

// Anything that changes what a group expects of its remaining coverage.
struct Reestimate {
  // In their order within a day.
  enum class Kind { kAdd, kReplace, kRemove };

  GroupId group;
  Kind kind = Kind::kReplace;
  std::vector<Series> estimates;
  // To replace.
  Cause cause = Cause::kNonFinancial;
  std::optional<double> time_value;
  // To add a tranche.
  Date coverage_end;
  // To remove a share.
  Derecognition removal;
};

// What is left to pay for the claims of an accident year.
struct ClaimsEstimate {
  GroupId group;
  int accident_year = 0;
  std::vector<Series> payments;
  double risk_adjustment = 0;
};

struct UnderlyingChange {
  GroupId group;
  Money fair_value_change;
  Money mitigated;
};

// Acquisition costs before recognition: a payment, or an impairment.
struct Prepayment {
  GroupId group;
  PortfolioId portfolio;
  Money amount;
  bool impairs = false;
};

// A premium, a benefit or an expense, paid or only due.
struct Cash {
  enum class Kind {
    kPremium,
    kPastServicePremium,
    kBenefit,
    kAcquisition,
    kMaintenance,
    kNonAttributable,
    kPremiumDue,
    kInvestmentComponentDue,
  };

  GroupId group;
  Kind kind = Kind::kPremium;
  Money amount;
  // A part of a benefit's amount.
  Money investment_component;
  // The day on which it counts in the measurement, if that is not its own.
  std::optional<Date> due;
  // Of the claims that a benefit settles, or 0.
  int accident_year = 0;
  // It flows the other way, for reinsurance held.
  bool ceded = false;
};

// What a group's cash events of one day come to.
struct DayCash {
  Date date;
  int accident_year = 0;
  bool ceded = false;

  Money premiums;
  Money acquisition_costs;
  Money investment_components;
  Money claims;
  Money premiums_due;
  Money investment_components_due;

  // Totals with the same key can be added.
  [[nodiscard]] auto key() const { return std::tuple(date, accident_year, ceded); }
  DayCash& operator+=(const DayCash& other);
  [[nodiscard]] DayCash Negated() const;

  static auto Fields(auto& self) {
    return std::tie(self.date, self.accident_year, self.ceded, self.premiums,
                    self.acquisition_costs, self.investment_components, self.claims,
                    self.premiums_due, self.investment_components_due);
  }
};

// Each list is by date, then by arrival.
struct GroupEvents {
  GroupId group;
  std::vector<Dated<Recognition>> recognitions;
  std::vector<Dated<Declaration>> declarations;
  std::vector<Dated<Reestimate>> reestimates;
  std::vector<Dated<ClaimsEstimate>> claims;
  std::vector<Dated<UnderlyingChange>> underlying_changes;
  std::vector<Dated<Prepayment>> prepayments;
  // Cash in the book's currency reaches a group as totals. This needs the rate of its day.
  std::vector<Dated<Cash>> foreign_cash;
};

}  // namespace accrete
