#include "calculators/contracts/terms/terms.h"

#include <algorithm>

#include "calculators/contracts/methods/method.h"

namespace accrete {

double InYear(std::span<const double> values, size_t year) {
  return values.empty() ? 0 : values[std::min(year, values.size() - 1)];
}

EventTraits Recognition::traits() const {
  EventTraits traits(group, Amounts::kInOwnCurrency, PoolEffect::kMovesPool);
  traits.Uses(curve).Uses(csm_curve).Uses(asset_dependent_curve);
  if (transition) traits.Uses(transition->observable_curve);
  if (!account) return traits;
  for (const Scenario& scenario : account->scenarios) traits.Uses(scenario.curve);
  return traits.Uses(account->index);
}

bool Recognition::DependsOnPool() const {
  return policy.finance_method->uses_pool || policy.blend_with_current ||
         policy.offset_realised_gains || HoldsItems() ||
         (account && account->participation && account->index.empty());
}

std::string_view Recognition::WhyNot(const FinanceMethod& method) const {
  if (!method.Serves(model)) return "it does not go with the group's model";
  if (method.uses_pool && pool.empty()) return "it follows a pool, and the group names none";
  if (method.uses_pool && account && !account->index.empty())
    return "the account follows an index, so the underlying items are not held";
  return method.why_not != nullptr ? method.why_not(*this) : "";
}

double Recognition::Premiums() const {
  return PremiumsOf(estimates) + (acquired ? acquired->consideration.value() : 0);
}

bool Names(std::span<const Series> estimates, FlowKind kind) {
  return std::ranges::any_of(estimates, [&](const Series& series) { return series.kind == kind; });
}

bool AnyBeforeDecrements(std::span<const Series> estimates) {
  return std::ranges::any_of(estimates, &Series::before_decrements);
}

double TotalOf(std::span<const Series> estimates, FlowKind kind) {
  double sum = 0;
  for (const Series& series : estimates) {
    if (series.kind != kind) continue;
    for (const double amount : series.amounts) sum += amount;
  }
  return sum;
}

}  // namespace accrete
