// What can happen to a group of contracts.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <tuple>
#include <variant>
#include <vector>

#include "calculators/contracts/terms/terms.h"

namespace accrete {

enum class Cause { kFinancial, kNonFinancial };

struct Declaration {
  GroupId group;
  std::vector<RateSpan> rates;
  std::optional<Cause> cause;

  [[nodiscard]] EventTraits traits() const { return {group, Amounts::kNone, PoolEffect::kNone}; }
};

// Each term that it gives replaces that of the years of cover that begin from its date on.
struct TermsChange {
  GroupId group;
  std::optional<double> participation;
  std::optional<double> spread;
  std::optional<double> guarantee;
  std::optional<double> cap;

  [[nodiscard]] EventTraits traits() const { return {group, Amounts::kNone, PoolEffect::kNone}; }
};

struct ShareChange {
  GroupId group;
  double pool_share = 0;

  [[nodiscard]] EventTraits traits() const {
    return {group, Amounts::kNone, PoolEffect::kMovesPool};
  }
};

struct ScenarioUpdate {
  GroupId group;
  std::vector<Scenario> scenarios;

  [[nodiscard]] EventTraits traits() const;
};

struct MethodChange {
  GroupId group;
  // Never null.
  const FinanceMethod* method = nullptr;
  std::string reason;
  std::optional<double> pool_share;

  [[nodiscard]] EventTraits traits() const {
    return {group, Amounts::kNone, PoolEffect::kMovesPool};
  }
};

// Contracts that join a group after its recognition.
struct Tranche {
  GroupId group;
  std::vector<Series> estimates;
  Date coverage_end;
  std::optional<double> sum_assured;
  Date coverage_start;

  [[nodiscard]] EventTraits traits() const {
    return {group, Amounts::kInOwnCurrency, PoolEffect::kMovesPool};
  }
};

// It replaces what is expected of each kind that it names.
struct EstimateUpdate {
  GroupId group;
  std::vector<Series> estimates;
  Cause cause = Cause::kNonFinancial;
  std::optional<double> time_value;
  std::optional<Decrements> decrements;
  // Its coverage units replace those from this day on, and no others.
  std::optional<Date> units_from;
  std::string reason;
  // Among the updates of its day.
  uint32_t order = UINT32_MAX;

  [[nodiscard]] EventTraits traits() const;
};

// A share of the contracts leaves.
struct Derecognition {
  enum class Reason { kExtinguished, kTransferred, kModified };

  GroupId group;
  Reason reason = Reason::kExtinguished;
  double share = 0;
  Money consideration;

  [[nodiscard]] EventTraits traits() const {
    return {group, Amounts::kInOwnCurrency, PoolEffect::kMovesPool};
  }
};

// Anything that changes what a group expects of its remaining coverage, in their order in a day.
using Reestimate = std::variant<Tranche, EstimateUpdate, Derecognition>;

// What is left to pay for the claims of an accident year.
struct ClaimsEstimate {
  GroupId group;
  int accident_year = 0;
  std::vector<Series> payments;
  double risk_adjustment = 0;

  [[nodiscard]] EventTraits traits() const {
    return EventTraits(group, Amounts::kInOwnCurrency, PoolEffect::kNone)
        .States({accident_year, 1});
  }
};

struct UnderlyingChange {
  GroupId group;
  Money fair_value_change;
  Money mitigated;

  [[nodiscard]] EventTraits traits() const {
    return EventTraits(group, Amounts::kInOwnCurrency, PoolEffect::kNone).Passes();
  }
};

// Acquisition costs before recognition: a payment, or an impairment.
struct Prepayment {
  GroupId group;
  PortfolioId portfolio;
  Money amount;
  bool impairs = false;

  [[nodiscard]] EventTraits traits() const {
    return EventTraits(group, Amounts::kInOwnCurrency, PoolEffect::kMovesPool).Counts(amount);
  }
};

// A premium, a benefit or an expense, paid or only due.
struct Cash {
  enum class Kind {
    kPremium,
    kPastServicePremium,
    kBenefit,
    kSalvage,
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
  // Of the claims that a benefit or salvage settles, or 0.
  int accident_year = 0;
  // It flows the other way, for reinsurance held.
  bool ceded = false;
  // The investment component is a policy loan.
  bool loan = false;
  Money surrender_charge;
  // The cover that ends, if it is stated.
  std::optional<Money> sum_assured;

  [[nodiscard]] EventTraits traits() const {
    return EventTraits(group, Amounts::kInOwnCurrency, PoolEffect::kMovesPool)
        .Counts(amount)
        .Passes();
  }
};

// What a group's like cash events of one day come to. They are alike in all that decides whether
// the group can take them, so that those of pending events can be left out.
struct DayCash {
  // The day on which they count in the measurement, and their own.
  Date date;
  Date paid_on;
  int accident_year = 0;
  bool ceded = false;
  // They are amounts due.
  bool billing = false;
  bool loan = false;
  bool charged = false;
  bool states_cover = false;

  Money premiums;
  Money acquisition_costs;
  Money investment_components;
  Money claims;
  Money salvage;
  Money maintenance;
  Money surrender_charges;
  Money cover_ended;
  // What they post to cash.
  Money paid_in;
  // The part of that which is premiums, acquisition costs and investment components.
  Money settled;

  [[nodiscard]] Date last_day() const { return std::max(date, paid_on); }
  // Totals with the same key can be added.
  [[nodiscard]] auto key() const {
    return std::tuple(date, paid_on, accident_year, ceded, billing, loan, charged, states_cover);
  }
  DayCash& operator+=(const DayCash& other);
  [[nodiscard]] DayCash Negated() const;
  [[nodiscard]] bool zero() const;

  static auto Fields(auto& self) {
    return std::tie(self.date, self.paid_on, self.accident_year, self.ceded, self.billing,
                    self.loan, self.charged, self.states_cover, self.premiums,
                    self.acquisition_costs, self.investment_components, self.claims, self.salvage,
                    self.maintenance, self.surrender_charges, self.cover_ended, self.paid_in,
                    self.settled);
  }
};

// No figure depends on the labels. It is here so that it waits if there is no such group.
struct GroupRelabelling {
  GroupId group;

  [[nodiscard]] EventTraits traits() const {
    return EventTraits(group, Amounts::kNone, PoolEffect::kNone).Passes();
  }
};

using GroupEvent =
    std::variant<Recognition, Declaration, TermsChange, ScenarioUpdate, MethodChange, ShareChange,
                 Reestimate, ClaimsEstimate, UnderlyingChange, Prepayment, Cash, GroupRelabelling>;

// Each list is by date, then by arrival.
struct GroupEvents {
  GroupId group;
  std::vector<Dated<Recognition>> recognitions;
  std::vector<Dated<Declaration>> declarations;
  std::vector<Dated<TermsChange>> terms_changes;
  std::vector<Dated<ScenarioUpdate>> scenario_updates;
  std::vector<Dated<MethodChange>> method_changes;
  std::vector<Dated<ShareChange>> share_changes;
  std::vector<Dated<Reestimate>> reestimates;
  std::vector<Dated<ClaimsEstimate>> claims;
  std::vector<Dated<UnderlyingChange>> underlying_changes;
  std::vector<Dated<Prepayment>> prepayments;
  // Cash in the book's currency reaches a group as totals. This needs the rate of its day.
  std::vector<Dated<Cash>> foreign_cash;
  std::vector<Dated<GroupRelabelling>> relabellings;

  void Add(Dated<Recognition> event) { recognitions.push_back(std::move(event)); }
  void Add(Dated<Declaration> event) { declarations.push_back(std::move(event)); }
  void Add(Dated<TermsChange> event) { terms_changes.push_back(std::move(event)); }
  void Add(Dated<ScenarioUpdate> event) { scenario_updates.push_back(std::move(event)); }
  void Add(Dated<MethodChange> event) { method_changes.push_back(std::move(event)); }
  void Add(Dated<ShareChange> event) { share_changes.push_back(std::move(event)); }
  void Add(Dated<Reestimate> event) { reestimates.push_back(std::move(event)); }
  void Add(Dated<ClaimsEstimate> event) { claims.push_back(std::move(event)); }
  void Add(Dated<UnderlyingChange> event) { underlying_changes.push_back(std::move(event)); }
  void Add(Dated<Prepayment> event) { prepayments.push_back(std::move(event)); }
  void Add(Dated<Cash> event) { foreign_cash.push_back(std::move(event)); }
  void Add(Dated<GroupRelabelling> event) { relabellings.push_back(std::move(event)); }

  static void ForEachList(auto& self, auto visit) {
    auto& [name, recognitions, declarations, terms_changes, scenario_updates, method_changes,
           share_changes, reestimates, claims, underlying_changes, prepayments, foreign_cash,
           relabellings] = self;
    VisitEach(visit, recognitions, declarations, terms_changes, scenario_updates, method_changes,
              share_changes, reestimates, claims, underlying_changes, prepayments, foreign_cash,
              relabellings);
  }
};

}  // namespace accrete
