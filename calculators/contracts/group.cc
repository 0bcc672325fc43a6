#include "calculators/contracts/group.h"

#include <algorithm>

namespace accrete {

Crediting Group::CreditingWith(std::span<const double> formula_rates, Date declared_through) const {
  return {terms, formula_rates, DatedIn(declarations, Date::Min(), declared_through), market};
}

double Group::AccountBalance(Date date, const Crediting& crediting, Date actual_through,
                             const Expectation& expectation) const {
  const double time = market.Time(date);
  double balance = 0;
  for (const DayCash& day : DatedIn(cash, Date::Min(), std::min(date, actual_through))) {
    const Money withdrawn = day.date < terms.coverage_end ? day.investment_components : Money();
    balance += (day.premiums - withdrawn).value() * crediting.Growth(market.Time(day.date), time);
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
