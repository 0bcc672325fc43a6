#include "calculators/contracts/group.h"

#include <algorithm>
#include <cmath>

namespace accrete {

Group Group::AsOf(Date date) const {
  Group group = *this;
  // The variable fee approach measures every change at current rates (IFRS 17.B113(a)).
  group.locked =
      Is(Model::kVariableFee) ? market.CurveOn(terms.curve, date) : Locked(terms.curve, date);
  group.cover_end = terms.coverage_end;
  for (const Dated<Reestimate>* tranche : TranchesIn(Date::Min(), date)) {
    group.cover_end = std::max(group.cover_end, tranche->coverage_end);
  }
  return group;
}

Changes Group::TranchesIn(Date after, Date through) const {
  return ChangesThrough(DatedIn(reestimates(), after, through), Date::Min(), through);
}

Curve Group::Locked(const CurveId& curve, Date through) const {
  Curve average = market.CurveOn(curve, terms.date);
  double premiums = std::max(0.0, terms.Premiums());
  for (const Dated<Reestimate>* tranche : TranchesIn(Date::Min(), through)) {
    const double added = PremiumsOf(tranche->estimates);
    premiums += added;
    average = average.Averaged(market.CurveOn(curve, tranche->date), added / premiums);
  }
  return average;
}

Crediting Group::CreditingWith(std::span<const double> formula_rates, Date declared_through) const {
  return {terms, formula_rates, DatedIn(declarations(), Date::Min(), declared_through), market};
}

double Group::AccountBalance(Date date, const Crediting& crediting, Date actual_through,
                             const Expectation& expectation) const {
  const double time = market.Time(date);
  double balance = 0;
  for (const DayCash& day : DatedIn(cash, Date::Min(), std::min(date, actual_through))) {
    const Money withdrawn = day.date < terms.coverage_end ? day.investment_components : Money();
    const double growth = crediting.Growth(market.Time(day.date), time);
    balance += (day.premiums - withdrawn).value() * growth;
    // A surrender is paid in whole minor units, and what that leaves is not owed.
    if (withdrawn > Money() && std::abs(balance) < growth) balance = 0;
  }
  const auto grown = [&](FlowKind kind) {
    return crediting.discount().Value(time, Between(expectation.Of(kind), actual_through, date));
  };
  return balance + grown(FlowKind::kPremium) - grown(FlowKind::kInvestmentComponent);
}

double Group::ExpectPayout(const Crediting& crediting, Date actual_through,
                           Expectation& expectation) const {
  const double payout = AccountBalance(terms.coverage_end, crediting, actual_through, expectation);
  expectation.SetPayout({terms.coverage_end, end_time(), payout});
  return payout;
}

Discounting Group::On(const Presentation& presentation, Valuation chosen) const {
  if (presentation.kind == Presentation::Kind::kBookYield) {
    return Discounting(pool->Outlook(chosen, terms.curve, PoolBasis::kBookValue));
  }
  const bool solved = presentation.kind == Presentation::Kind::kSolvedYield;
  return {presentation.curve, solved ? locked : presentation.curve};
}

}  // namespace accrete
