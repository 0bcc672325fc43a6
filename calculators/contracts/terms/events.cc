#include "calculators/contracts/terms/events.h"

#include <array>

namespace accrete {
namespace {

constexpr std::array kAmounts = {
    &DayCash::premiums,    &DayCash::acquisition_costs, &DayCash::investment_components,
    &DayCash::claims,      &DayCash::maintenance,       &DayCash::surrender_charges,
    &DayCash::cover_ended, &DayCash::paid_in,           &DayCash::settled,
    &DayCash::salvage};

}  // namespace

EventTraits ScenarioUpdate::traits() const {
  EventTraits traits(group, Amounts::kNone, PoolEffect::kNone);
  for (const Scenario& scenario : scenarios) traits.Uses(scenario.curve);
  return traits;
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
