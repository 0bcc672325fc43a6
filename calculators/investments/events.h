// What can happen to a lot.
#pragma once

#include <optional>
#include <variant>
#include <vector>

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
};

struct Price {
  LotId lot;
  Money value;
};

struct Sale {
  LotId lot;
  Money proceeds;
  // Absent: all that is held.
  std::optional<double> quantity;
  // It was given as a face amount, and not in units.
  bool by_face = false;
};

// Cash from a lot that is not debt, or its share of a profit.
struct Income {
  LotId lot;
  Money amount;
  bool in_cash = true;
};

struct OutlookUpdate {
  LotId lot;
  std::optional<double> annual_income;
  // Date::Max() withdraws a plan.
  std::optional<Date> planned_sale;
};

struct CreditAssessment {
  LotId lot;
  int stage = 1;
  Money allowance;
};

struct Default {
  LotId lot;
  // By date. All is principal.
  std::vector<BondPayment> recoveries;
};

// Each list is by date, then by arrival.
struct LotEvents {
  LotId lot;
  std::vector<Dated<Purchase>> purchases;
  std::vector<Dated<Price>> prices;
  std::vector<Dated<Sale>> sales;
  std::vector<Dated<Income>> income;
  std::vector<Dated<OutlookUpdate>> outlooks;
  std::vector<Dated<CreditAssessment>> assessments;
  std::vector<Dated<Default>> defaults;
};

}  // namespace accrete
