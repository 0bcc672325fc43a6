// The terms on which a group of contracts is recognised.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "calculators/event_traits.h"
#include "calculators/investments/pool_basis.h"
#include "calculators/run.h"

namespace accrete {

struct FinanceMethod;

struct AccountingPolicy {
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
  bool unadjusted_risk_adjustment = false;
  bool annual_cohort_exemption = false;
  bool financing_component = false;
};

enum class Model { kGeneral, kVariableFee, kPremiumAllocation };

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

// Values by year of cover. The last one continues, and none is zero.
double InYear(std::span<const double> values, size_t year);

struct Scenario {
  double probability = 0;
  std::vector<double> returns;
  // Empty: the asset-dependent curve.
  CurveId curve;
};

struct Decrements {
  double sum_assured = 0;
  std::vector<double> mortality;
  std::vector<double> lapses;
  std::vector<double> paid_up;
};

struct UniversalLife {
  bool increasing_benefit = false;
  Decrements decrements;
  std::vector<double> cost_of_insurance;
  double premium_charge = 0;
  double annual_charge = 0;
  double annual_fee = 0;
  double maturity_bonus = 0;
  std::vector<double> surrender_charges;
};

enum class Accrual { kYearly, kActual };

struct AccountTerms {
  std::optional<double> participation;
  double spread = 0;
  std::optional<double> guarantee;
  std::vector<RateSpan> rates;
  // Empty: the formula follows the pool.
  IndexId index;
  std::optional<double> cap;
  std::vector<Scenario> scenarios;
  std::optional<UniversalLife> universal_life;
  PoolBasis basis = PoolBasis::kAmortisedCost;
  Accrual accrual = Accrual::kYearly;
  std::optional<double> loan_rate;
  double claims_participation = 0;
  double expense_participation = 0;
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
  // It is measured as an investment component, but touches no account and no pool.
  kShared,
  // Only incurred claims have it.
  kSalvage,
};
// Those of the remaining coverage.
inline constexpr size_t kFlowKinds = 9;

// The share of a claim that is paid so long after it is incurred.
struct Lag {
  int months = 0;
  double share = 0;
};

struct Series {
  FlowKind kind = FlowKind::kPremium;
  Date start;
  int step_months = 0;
  // Minor units, or coverage units.
  std::vector<double> amounts;
  bool asset_dependent = false;
  bool before_decrements = false;
  // Empty: each amount is paid on its date.
  std::vector<Lag> pattern;
};

bool Names(std::span<const Series> estimates, FlowKind kind);
bool AnyBeforeDecrements(std::span<const Series> estimates);
double TotalOf(std::span<const Series> estimates, FlowKind kind);
inline double PremiumsOf(std::span<const Series> estimates) {
  return TotalOf(estimates, FlowKind::kPremium);
}

struct Mirroring {
  double expected_share = 0;
  double contractual_share = 0;
  bool pays_fair_value = false;
};

// How a group enters the book without its history. The protos describe the fields.
struct Transition {
  Date issued_on;
  std::string reason;
  CurveId observable_curve;
  int spread_years = 0;
  double account_balance = 0;
  // Only under the fair value approach.
  std::optional<double> fair_value;
  std::vector<Series> past;
  double share_in_force = 1;
  std::vector<double> risk_release_pattern;
  std::optional<double> underlying_items;
  double past_charges = 0;
};

struct Recognition {
  GroupId group;
  PortfolioId portfolio;
  CurveId curve;
  // Empty: `curve`.
  CurveId csm_curve;
  PoolId pool;
  Date coverage_start;
  Date coverage_end;
  AccountingPolicy policy;
  std::optional<AccountTerms> account;
  std::vector<Series> estimates;
  Model model = Model::kGeneral;
  // Only for reinsurance held.
  std::optional<std::vector<Cession>> cessions;
  std::optional<Acquired> acquired;
  double time_value = 0;
  std::optional<double> pool_share;
  // Empty: `curve`.
  CurveId asset_dependent_curve;
  std::optional<Mirroring> mirroring;
  std::optional<Transition> transition;
  bool asset_share = false;
  // It is reinsurance of events that have already happened.
  bool retroactive = false;
  // A change of method that states the share overrides the changes of share that are dated earlier.
  Date share_stated_on = Date::Min();

  [[nodiscard]] bool IsCombination() const {
    return acquired && acquired->kind == Acquired::Kind::kBusinessCombination;
  }
  [[nodiscard]] bool HoldsItems() const { return pool_share || asset_share; }
  // Null unless it is universal life.
  [[nodiscard]] const UniversalLife* life() const {
    return account && account->universal_life ? &*account->universal_life : nullptr;
  }
  // Those expected, and any consideration.
  [[nodiscard]] double Premiums() const;
  // Whether the group's measurement needs its pool.
  [[nodiscard]] bool DependsOnPool() const;
  // Why the group cannot present its finance expense by a method. Empty if it can.
  [[nodiscard]] std::string_view WhyNot(const FinanceMethod& method) const;
  [[nodiscard]] Dimensions dimensions() const {
    return {.group = group, .portfolio = portfolio, .pool = pool};
  }

  [[nodiscard]] EventTraits traits() const;
};

// The first day whose flows and events count in the group's measurement.
inline Date FirstDay(const Dated<Recognition>& terms) {
  return terms.date.PlusDays(terms.transition ? 1 : 0);
}

// The day on which a year of cover begins, or on which the cover ends if that is sooner.
inline Date Anniversary(const Dated<Recognition>& terms, size_t year) {
  return std::min(terms.date.PlusMonths(12 * static_cast<int>(year)), terms.coverage_end);
}

// The last day of a month of cover, of which the first is 0.
inline Date MonthEnd(const Dated<Recognition>& terms, int month) {
  const Date next = terms.date.PlusMonths(month + 1);
  return terms.date == terms.date.EndOfMonth() ? next : next.PlusDays(-1);
}

// The whole months of cover before the first day.
inline int MonthsBeforeFirstDay(const Dated<Recognition>& terms) {
  if (!terms.transition) return 0;
  const Date issued = terms.transition->issued_on;
  const Date first = FirstDay(terms);
  return MonthsBetween(issued, first) - (first.civil().day < issued.civil().day ? 1 : 0);
}

}  // namespace accrete
