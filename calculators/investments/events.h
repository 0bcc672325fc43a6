// What can happen to a lot, and to a pool.
#pragma once

#include <algorithm>
#include <optional>
#include <tuple>
#include <variant>
#include <vector>

#include "calculators/event_traits.h"
#include "calculators/run.h"

namespace accrete {

enum class Classification { kAmortisedCost, kFvoci, kFvpl, kCost, kEquityMethod };

// A lot's quantity is a whole number: minor units of face, or millionths of any other unit.
inline constexpr double kPartsOfAUnit = 1e6;

struct BondPayment {
  Date date;
  Money interest;
  Money principal;

  static auto Fields(auto& self) { return std::tie(self.date, self.interest, self.principal); }
};

struct BondTerms {
  Money face;
  Date maturity;
  // May be empty at amortised cost.
  CurveId curve;
  // For a floating rate, that of the period running at the purchase.
  std::optional<double> coupon;
  int coupons_per_year = 1;
  // Empty unless the rate floats.
  CurveId index;
  double margin = 0;
  // In place of coupons.
  std::vector<BondPayment> schedule;
  Date issued_on = Date::Min();
  // Interest that is due earlier is paid with this coupon.
  Date first_coupon_on = Date::Min();
  int ex_coupon_days = 0;

  // Whether a trade leaves the coupon that is due on a later day with the seller.
  [[nodiscard]] bool IsExCoupon(Date traded, Date due) const {
    return traded.PlusDays(ex_coupon_days) >= due;
  }
  static auto Fields(auto& self) {
    return std::tie(self.face, self.maturity, self.curve, self.coupon, self.coupons_per_year,
                    self.index, self.margin, self.schedule, self.issued_on, self.first_coupon_on,
                    self.ex_coupon_days);
  }
};

// Anything that has no contractual flows.
struct NonDebtTerms {
  enum class Kind { kEquity, kProperty, kBusiness };

  Kind kind = Kind::kEquity;
  double quantity = kPartsOfAUnit;
  std::optional<double> annual_income;
  std::optional<Date> useful_until;
  Money residual_value;
  bool only_rent_shared = false;

  static auto Fields(auto& self) {
    return std::tie(self.kind, self.quantity, self.annual_income, self.useful_until,
                    self.residual_value, self.only_rent_shared);
  }
};

struct Purchase {
  LotId lot;
  PoolId pool;
  Classification classification = Classification::kAmortisedCost;
  Money cost;
  std::variant<BondTerms, NonDebtTerms> instrument;
  // A part of the cost.
  Money transaction_costs;
  // May be empty.
  SecurityId security;

  [[nodiscard]] Money price() const { return cost - transaction_costs; }
  [[nodiscard]] EventTraits traits() const;
  static auto Fields(auto& self) {
    return std::tie(self.lot, self.pool, self.classification, self.cost, self.instrument,
                    self.transaction_costs, self.security);
  }
};

// A security's price, which is the same for any quantity.
struct Quotation {
  enum class Kind { kClean, kDirty, kPerUnit };

  Kind kind = Kind::kClean;
  // Minor units for one of outstanding principal, or for one share.
  double price = 0;

  static auto Fields(auto& self) { return std::tie(self.kind, self.price); }
};

struct Price {
  LotId lot;
  Money value;
  // In place of the value.
  std::optional<Quotation> quoted;

  [[nodiscard]] EventTraits traits() const {
    return {lot, Amounts::kInOwnCurrency, PoolEffect::kMovesPool};
  }
  static auto Fields(auto& self) { return std::tie(self.lot, self.value, self.quoted); }
};

struct Sale {
  LotId lot;
  Money proceeds;
  // Absent: all that is held.
  std::optional<double> quantity;
  // It was given as a face amount, and not in units.
  bool by_face = false;
  // Already taken off the proceeds.
  Money transaction_costs;
  // It is the lot's part of a sale of its security.
  bool of_security = false;

  // Costs are no part of fair value (IFRS 13.25). It is negative only if they are not stated.
  [[nodiscard]] Money price() const { return proceeds + transaction_costs; }
  // As stated, or the least that they can have been.
  [[nodiscard]] Money costs() const { return std::max(transaction_costs, -proceeds); }
  [[nodiscard]] EventTraits traits() const {
    return EventTraits(lot, Amounts::kInOwnCurrency, PoolEffect::kMovesPool).Counts(proceeds);
  }
  static auto Fields(auto& self) {
    return std::tie(self.lot, self.proceeds, self.quantity, self.by_face, self.transaction_costs,
                    self.of_security);
  }
};

struct UnitSplit {
  LotId lot;
  // Held afterwards.
  double quantity = 0;

  [[nodiscard]] EventTraits traits() const {
    return {lot, Amounts::kInOwnCurrency, PoolEffect::kMovesPool};
  }
  static auto Fields(auto& self) { return std::tie(self.lot, self.quantity); }
};

// Cash that no contract fixes, or a share of a profit.
struct Income {
  LotId lot;
  Money amount;
  bool in_cash = true;

  [[nodiscard]] EventTraits traits() const {
    return EventTraits(lot, Amounts::kInOwnCurrency, PoolEffect::kMovesPool)
        .Counts(in_cash ? amount : Money());
  }
  static auto Fields(auto& self) { return std::tie(self.lot, self.amount, self.in_cash); }
};

struct OutlookUpdate {
  LotId lot;
  std::optional<double> annual_income;
  // Date::Max() withdraws a plan.
  std::optional<Date> planned_sale;

  [[nodiscard]] EventTraits traits() const {
    return {lot, Amounts::kInOwnCurrency, PoolEffect::kMovesPool};
  }
  static auto Fields(auto& self) {
    return std::tie(self.lot, self.annual_income, self.planned_sale);
  }
};

struct CreditAssessment {
  LotId lot;
  int stage = 1;
  Money allowance;

  [[nodiscard]] EventTraits traits() const {
    return {lot, Amounts::kInOwnCurrency, PoolEffect::kMovesPool};
  }
  static auto Fields(auto& self) { return std::tie(self.lot, self.stage, self.allowance); }
};

struct Default {
  LotId lot;
  // By date. All is principal.
  std::vector<BondPayment> recoveries;

  [[nodiscard]] EventTraits traits() const {
    return {lot, Amounts::kInOwnCurrency, PoolEffect::kMovesPool};
  }
  static auto Fields(auto& self) { return std::tie(self.lot, self.recoveries); }
};

// No figure depends on the labels. It is here so that it waits if there is no such lot.
struct LotRelabelling {
  LotId lot;

  [[nodiscard]] EventTraits traits() const { return {lot, Amounts::kNone, PoolEffect::kNone}; }
  static auto Fields(auto& self) { return std::tie(self.lot); }
};

using LotEvent = std::variant<Purchase, Sale, UnitSplit, Price, Income, OutlookUpdate,
                              CreditAssessment, Default, LotRelabelling>;

// The insurer's own money, into a pool.
struct CashMove {
  PoolId pool;
  Money amount;

  [[nodiscard]] EventTraits traits() const {
    return EventTraits(pool, Amounts::kInOwnCurrency).Counts(amount);
  }
};

// A pool is projected to reinvest in zero-coupon bonds.
struct Strategy {
  PoolId pool;
  double term_years = 0;
  double spread = 0;

  [[nodiscard]] EventTraits traits() const { return {pool, Amounts::kNone}; }
};

using PoolEvent = std::variant<CashMove, Strategy>;

// Each list is by date, then by arrival.
struct PoolEvents {
  std::vector<Dated<CashMove>> cash_moves;
  std::vector<Dated<Strategy>> strategies;

  void Add(Dated<CashMove> event) { cash_moves.push_back(std::move(event)); }
  void Add(Dated<Strategy> event) { strategies.push_back(std::move(event)); }
};

// Each list is by date, then by arrival.
struct LotEvents {
  LotId lot;
  std::vector<Dated<Purchase>> purchases;
  std::vector<Dated<Sale>> sales;
  std::vector<Dated<UnitSplit>> splits;
  std::vector<Dated<Price>> prices;
  std::vector<Dated<Income>> income;
  std::vector<Dated<OutlookUpdate>> outlooks;
  std::vector<Dated<CreditAssessment>> assessments;
  std::vector<Dated<Default>> defaults;
  std::vector<Dated<LotRelabelling>> relabellings;

  void Add(Dated<Purchase> event) { purchases.push_back(std::move(event)); }
  void Add(Dated<Sale> event) { sales.push_back(std::move(event)); }
  void Add(Dated<UnitSplit> event) { splits.push_back(std::move(event)); }
  void Add(Dated<Price> event) { prices.push_back(std::move(event)); }
  void Add(Dated<Income> event) { income.push_back(std::move(event)); }
  void Add(Dated<OutlookUpdate> event) { outlooks.push_back(std::move(event)); }
  void Add(Dated<CreditAssessment> event) { assessments.push_back(std::move(event)); }
  void Add(Dated<Default> event) { defaults.push_back(std::move(event)); }
  void Add(Dated<LotRelabelling> event) { relabellings.push_back(std::move(event)); }

  // That of the first purchase.
  [[nodiscard]] SecurityId security() const {
    return purchases.empty() ? SecurityId() : purchases.front().security;
  }

  static void ForEachList(auto& self, auto visit) {
    auto& [name, purchases, sales, splits, prices, income, outlooks, assessments, defaults,
           relabellings] = self;
    VisitEach(visit, purchases, sales, splits, prices, income, outlooks, assessments, defaults,
              relabellings);
  }
  static auto Fields(auto& self) {
    return std::tie(self.lot, self.purchases, self.sales, self.splits, self.prices, self.income,
                    self.outlooks, self.assessments, self.defaults, self.relabellings);
  }
};

}  // namespace accrete
