#include "calculators/investments/events.h"

namespace accrete {

EventTraits Purchase::traits() const {
  EventTraits traits(lot, Amounts::kInOwnCurrency, PoolEffect::kMovesPool);
  if (const auto* bond = std::get_if<BondTerms>(&instrument))
    traits.Uses(bond->curve).Uses(bond->index);
  return traits.Counts(cost);
}

}  // namespace accrete
