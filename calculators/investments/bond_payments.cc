#include "calculators/investments/bond_payments.h"

#include <algorithm>
#include <utility>

#include "ledger/base/error.h"

namespace accrete {
namespace {

double FloatingCoupon(const BondTerms& bond, const Curve& index, double fixed_at) {
  const double fixing = index.Rate(fixed_at, fixed_at + 1.0 / bond.coupons_per_year);
  return std::max(0.0, fixing + bond.margin) / bond.coupons_per_year;
}

}  // namespace

std::vector<Payment> ContractualPayments(const BondTerms& bond, Date bought, const Market& market) {
  std::vector<Payment> payments;
  for (const auto& [date, interest, principal] : bond.schedule) {
    payments.push_back(
        {date, interest.value() / bond.face.value(), principal.value() / bond.face.value()});
  }
  if (!payments.empty()) return payments;
  if (bond.index.empty() && bond.coupon.value_or(0) == 0) return {{bond.maturity, 0, 1}};

  // Coupon dates step back from maturity. Those after the purchase date belong to the buyer.
  const int months = 12 / bond.coupons_per_year;
  Date due = bond.maturity;
  for (int back = 0; due > bought; back += months) {
    const Date start = bond.maturity.PlusMonths(-back - months);
    const bool given = bond.index.empty() || (start <= bought && bond.coupon);
    if (!given && start <= bought && market.Latest(bond.index, start) == nullptr) {
      throw BadInput("its running coupon was fixed on " + start.ToString() + ", before curve " +
                     bond.index.text() +
                     " is known; publish that, or buy the bond with its coupon");
    }
    payments.push_back(
        {std::exchange(due, start),
         given ? *bond.coupon / bond.coupons_per_year
               : FloatingCoupon(bond, market.CurveOn(bond.index, start), market.Time(start)),
         back == 0 ? 1.0 : 0.0});
  }
  std::ranges::reverse(payments);
  return payments;
}

Flows AtForwardRates(const BondTerms& bond, Flows flows, Date date, const Market& market) {
  const Curve index = market.CurveOn(bond.index, date);
  for (size_t i = 1; i < flows.size(); ++i) {
    flows[i].amount =
        FloatingCoupon(bond, index, flows[i - 1].time) + (i + 1 == flows.size() ? 1 : 0);
  }
  return flows;
}

}  // namespace accrete
