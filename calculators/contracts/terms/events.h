// What can happen to a group of contracts.
#pragma once

#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "calculators/contracts/terms/terms.h"

namespace accrete {

enum class Cause { kFinancial, kNonFinancial };

struct Declaration {
  GroupId group;
  std::vector<RateSpan> rates;
  std::optional<Cause> cause;
};

struct ScenarioUpdate {
  GroupId group;
  std::vector<Scenario> scenarios;
};

struct MethodChange {
  GroupId group;
  // Never null.
  const FinanceMethod* method = nullptr;
  std::string reason;
  std::optional<double> pool_share;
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
  std::optional<Decrements> decrements;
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
  std::vector<Dated<ScenarioUpdate>> scenario_updates;
  std::vector<Dated<MethodChange>> method_changes;
  std::vector<Dated<Reestimate>> reestimates;
  std::vector<Dated<ClaimsEstimate>> claims;
  std::vector<Dated<UnderlyingChange>> underlying_changes;
  std::vector<Dated<Prepayment>> prepayments;
  // Cash in the book's currency reaches a group as totals. This needs the rate of its day.
  std::vector<Dated<Cash>> foreign_cash;
};

}  // namespace accrete
