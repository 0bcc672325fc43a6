#include <cmath>

#include "services/events/payloads.h"

namespace accrete {

CashMove Parse(const v1::PoolCashMoved& event, const FieldReader& fields) {
  return {PoolId(fields.Name("pool", event.pool())), fields.Amount("amount", event.amount())};
}

Strategy Parse(const v1::PoolStrategySet& event, const FieldReader& fields) {
  Strategy strategy{
      PoolId(fields.Name("pool", event.pool())),
      fields.Number("term_years", event.has_term_years(), event.term_years(), 0.25, 100),
      fields.Number("spread", event.has_spread(), event.spread(), -0.5, 0.5)};
  // Other terms would mature on ever new days, each of which the projection must follow.
  fields.Require(std::fmod(strategy.term_years, 0.25) == 0, "term_years",
                 "is not a whole number of quarters; round it to one, such as 2.25");
  return strategy;
}

ShareChange Parse(const v1::PoolShareChanged& event, const FieldReader& fields) {
  return {GroupId(fields.Name("group", event.group())),
          fields.Number("pool_share", event.has_pool_share(), event.pool_share(), 0, 1)};
}

}  // namespace accrete
