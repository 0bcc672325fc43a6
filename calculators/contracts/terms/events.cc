#include "calculators/contracts/terms/events.h"

#include <algorithm>
#include <array>

namespace accrete {
namespace {

constexpr std::array kAmounts = {
    &DayCash::premiums,    &DayCash::acquisition_costs, &DayCash::investment_components,
    &DayCash::claims,      &DayCash::maintenance,       &DayCash::surrender_charges,
    &DayCash::cover_ended, &DayCash::paid_in,           &DayCash::settled,
    &DayCash::salvage};

// The other topics are accident years.
enum Topic { kEstimates, kScenarios };

}  // namespace

EventTraits ScenarioUpdate::traits() const {
  EventTraits traits(group, Amounts::kNone, PoolEffect::kNone);
  for (const Scenario& scenario : scenarios) traits.Uses(scenario.curve);
  return traits.States({kScenarios, 1});
}

EventTraits EstimateUpdate::traits() const {
  EventTraits traits(group, Amounts::kInOwnCurrency, PoolEffect::kMovesPool);
  // That leaves earlier units as they are.
  if (units_from) return traits.States({kEstimates, 0, order});
  uint32_t parts = (time_value ? 1U : 0) | (decrements ? 2U : 0);
  for (const Series& series : estimates) parts |= 4U << static_cast<unsigned>(series.kind);
  return traits.States({kEstimates, parts, order});
}

DayCash& DayCash::operator+=(const DayCash& other) {
  for (const auto amount : kAmounts) this->*amount += other.*amount;
  return *this;
}

bool DayCash::zero() const {
  return std::ranges::all_of(kAmounts, [&](const auto amount) { return (this->*amount).zero(); });
}

DayCash DayCash::Negated() const {
  DayCash negated = *this;
  for (const auto amount : kAmounts) negated.*amount = -(this->*amount);
  return negated;
}

}  // namespace accrete
