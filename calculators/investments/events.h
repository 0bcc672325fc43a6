// What can happen to a lot, and to a pool.
#pragma once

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
};

struct Purchase {
  LotId lot;
  PoolId pool;
  Classification classification = Classification::kAmortisedCost;
  Money cost;
  std::variant<BondTerms, NonDebtTerms> instrument;

  [[nodiscard]] EventTraits traits() const;
};

struct Price {
  LotId lot;
  Money value;

  [[nodiscard]] EventTraits traits() const {
    return {lot, Amounts::kInOwnCurrency, PoolEffect::kMovesPool};
  }
};

struct Sale {
  LotId lot;
  Money proceeds;
  // Absent: all that is held.
  std::optional<double> quantity;
  // It was given as a face amount, and not in units.
  bool by_face = false;

  [[nodiscard]] EventTraits traits() const {
    return EventTraits(lot, Amounts::kInOwnCurrency, PoolEffect::kMovesPool).Counts(proceeds);
  }
};

// Cash from a lot that is not debt, or its share of a profit.
struct Income {
  LotId lot;
  Money amount;
  bool in_cash = true;

  [[nodiscard]] EventTraits traits() const {
    return EventTraits(lot, Amounts::kInOwnCurrency, PoolEffect::kMovesPool)
        .Counts(in_cash ? amount : Money());
  }
};

struct OutlookUpdate {
  LotId lot;
  std::optional<double> annual_income;
  // Date::Max() withdraws a plan.
  std::optional<Date> planned_sale;

  [[nodiscard]] EventTraits traits() const {
    return {lot, Amounts::kInOwnCurrency, PoolEffect::kMovesPool};
  }
};

struct CreditAssessment {
  LotId lot;
  int stage = 1;
  Money allowance;

  [[nodiscard]] EventTraits traits() const {
    return {lot, Amounts::kInOwnCurrency, PoolEffect::kMovesPool};
  }
};

struct Default {
  LotId lot;
  // By date. All is principal.
  std::vector<BondPayment> recoveries;

  [[nodiscard]] EventTraits traits() const {
    return {lot, Amounts::kInOwnCurrency, PoolEffect::kMovesPool};
  }
};

using LotEvent =
    std::variant<Purchase, Sale, Price, Income, OutlookUpdate, CreditAssessment, Default>;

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
  std::vector<Dated<Price>> prices;
  std::vector<Dated<Income>> income;
  std::vector<Dated<OutlookUpdate>> outlooks;
  std::vector<Dated<CreditAssessment>> assessments;
  std::vector<Dated<Default>> defaults;

  void Add(Dated<Purchase> event) { purchases.push_back(std::move(event)); }
  void Add(Dated<Sale> event) { sales.push_back(std::move(event)); }
  void Add(Dated<Price> event) { prices.push_back(std::move(event)); }
  void Add(Dated<Income> event) { income.push_back(std::move(event)); }
  void Add(Dated<OutlookUpdate> event) { outlooks.push_back(std::move(event)); }
  void Add(Dated<CreditAssessment> event) { assessments.push_back(std::move(event)); }
  void Add(Dated<Default> event) { defaults.push_back(std::move(event)); }

  static void ForEachList(auto& self, auto visit) {
    auto& [name, purchases, sales, prices, income, outlooks, assessments, defaults] = self;
    VisitEach(visit, purchases, sales, prices, income, outlooks, assessments, defaults);
  }
};

}  // namespace accrete
