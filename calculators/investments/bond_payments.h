// What a bond's contract says that it pays.
#pragma once

#include <vector>

#include "calculators/investments/events.h"

namespace accrete {

// For one unit of face.
struct Payment {
  Date date;
  double interest = 0;
  double principal = 0;
  // It is a recovery after a default.
  bool recovered = false;
  // The coupon of a whole period at this one's rate, of which the holder may get more or less.
  double regular_interest = 0;
  // The interest of its period, whoever gets it, and that period's start if it is known.
  double earned = 0;
  Date accrues_from = Date::Min();
};

// Those after the purchase date, but for a coupon that stays with the seller. A floating coupon is
// that of its fixing, or where that lies ahead, of the latest curve. Throws BadInput if the first
// has none.
std::vector<Payment> ContractualPayments(const BondTerms& bond, Date bought, const Market& market);

// What a floating rate bond is expected to pay after a date: the coupon that is fixed, and then
// those that the index's forward rates imply.
Flows AtForwardRates(const BondTerms& bond, Flows flows, Date date, const Market& market);

}  // namespace accrete
