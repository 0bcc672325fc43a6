// What can happen to a lot.
#pragma once

#include <optional>
#include <vector>

#include "calculators/run.h"

namespace accrete {

enum class Classification { kAmortisedCost, kFvoci, kFvpl };

struct BondTerms {
  Money face;
  Date maturity;
  // May be empty at amortised cost.
  CurveId curve;
  double coupon = 0;
  int coupons_per_year = 1;
};

struct Purchase {
  LotId lot;
  PoolId pool;
  Classification classification = Classification::kAmortisedCost;
  Money cost;
  BondTerms bond;
};

struct Price {
  LotId lot;
  Money value;
};

struct Sale {
  LotId lot;
  Money proceeds;
  // Absent: all that is held.
  std::optional<Money> face;
};

// Each list is by date, then by arrival.
struct LotEvents {
  LotId lot;
  std::vector<Dated<Purchase>> purchases;
  std::vector<Dated<Price>> prices;
  std::vector<Dated<Sale>> sales;
};

}  // namespace accrete
