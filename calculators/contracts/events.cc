#include "calculators/contracts/events.h"

#include <algorithm>
#include <array>

#include "calculators/methods/method.h"

namespace accrete {
namespace {

constexpr std::array kAmounts = {
    &DayCash::premiums, &DayCash::acquisition_costs, &DayCash::investment_components,
    &DayCash::claims,   &DayCash::premiums_due,      &DayCash::investment_components_due};

}  // namespace

bool Recognition::DependsOnPool() const {
  return policy.finance_method->uses_pool || policy.blend_with_current ||
         policy.offset_realised_gains || (account && account->participation) || pool_share;
}

double Recognition::Premiums() const {
  return PremiumsOf(estimates) + (acquired ? acquired->consideration.value() : 0);
}

bool Allows(Model model, const FinanceMethod& method) {
  if (model == Model::kGeneral || method.name == "CURRENT") return true;
  return model == Model::kPremiumAllocation && method.name == "LOCKED_IN";
}

bool Names(std::span<const Series> estimates, FlowKind kind) {
  return std::ranges::any_of(estimates, [&](const Series& series) { return series.kind == kind; });
}

double PremiumsOf(std::span<const Series> estimates) {
  double sum = 0;
  for (const Series& series : estimates) {
    if (series.kind != FlowKind::kPremium) continue;
    for (const double amount : series.amounts) sum += amount;
  }
  return sum;
}

DayCash& DayCash::operator+=(const DayCash& other) {
  for (const auto amount : kAmounts) this->*amount += other.*amount;
  return *this;
}

DayCash DayCash::Negated() const {
  DayCash negated = *this;
  for (const auto amount : kAmounts) negated.*amount = -(this->*amount);
  return negated;
}

}  // namespace accrete
