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

Date CouponDate(const BondTerms& bond, int periods_back) {
  return bond.maturity.PlusMonths(-periods_back * 12 / bond.coupons_per_year);
}

// The periods of interest that the first coupon pays, each by the share of its days.
double PeriodsSinceIssue(const BondTerms& bond, int periods_back) {
  double periods = 0;
  for (; CouponDate(bond, periods_back) > bond.issued_on; ++periods_back) {
    const int due = CouponDate(bond, periods_back).days();
    const int start = CouponDate(bond, periods_back + 1).days();
    periods += 1.0 * (due - std::max(start, bond.issued_on.days())) / (due - start);
  }
  return periods;
}

// Coupon dates step back from maturity. Those after the purchase date belong to the buyer.
std::vector<Payment> Coupons(const BondTerms& bond, Date bought, const Market& market) {
  std::vector<Payment> payments;
  bool first = false;
  payments.reserve(static_cast<size_t>(std::max(0, MonthsBetween(bought, bond.maturity)) *
                                       bond.coupons_per_year / 12) +
                   1);
  Date earlier = bond.maturity;
  for (int back = 0; !first && earlier > bought; ++back) {
    const Date due = std::exchange(earlier, CouponDate(bond, back + 1));
    Date start = earlier;
    first = start <= bond.issued_on || start < bond.first_coupon_on;
    if (first) start = bond.issued_on;
    const bool running = first || start <= bought;
    const bool given = bond.index.empty() || (running && bond.coupon);
    if (!given && running && market.Latest(bond.index, start) == nullptr) {
      throw BadInput("its running coupon was fixed on " + start.ToString() + ", before curve " +
                     bond.index.text() +
                     " is known; publish that, or buy the bond with its coupon");
    }
    const double regular =
        given ? *bond.coupon / bond.coupons_per_year
              : FloatingCoupon(bond, market.CurveOn(bond.index, start), market.Time(start));
    payments.push_back({.date = due,
                        .interest = first ? regular * PeriodsSinceIssue(bond, back) : regular,
                        .principal = back == 0 ? 1.0 : 0.0,
                        .regular_interest = regular,
                        .accrues_from = start});
  }
  std::ranges::reverse(payments);
  return payments;
}

}  // namespace

std::vector<Payment> ContractualPayments(const BondTerms& bond, Date bought, const Market& market) {
  std::vector<Payment> payments;
  for (const auto& [date, interest, principal] : bond.schedule) {
    const Date start = payments.empty() ? bond.issued_on : payments.back().date;
    payments.push_back({.date = date,
                        .interest = interest.value() / bond.face.value(),
                        .principal = principal.value() / bond.face.value(),
                        .accrues_from = start});
  }
  if (payments.empty() && bond.index.empty() && bond.coupon.value_or(0) == 0)
    return {{bond.maturity, 0, 1}};
  if (payments.empty()) payments = Coupons(bond, bought, market);
  for (Payment& payment : payments) payment.earned = payment.interest;
  if (bond.IsExCoupon(bought, payments.front().date)) payments.front().interest = 0;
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
