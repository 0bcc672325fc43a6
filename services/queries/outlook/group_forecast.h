// The events by which a group's expected cash happens in one period.
#pragma once

#include <string>
#include <vector>

#include "services/queries/outlook/forward_markets.h"

namespace accrete {

struct GroupForecast {
  MadeEvents events;
  // What they post to cash, by day.
  Flows paid_in;
  // What the user should know of it. Each reads on with the groups' names.
  std::vector<std::string> remarks;
  // Its account ends in the period.
  bool matures = false;

  // What its pool and its index need to know.
  CurveId curve;
  IndexId index;
  bool prices_units = false;
};

// Cash that the book already has in the period stands in for the earliest that is expected of its
// kind. Arrears wait for the period of `known_to`, since the book may have their payment.
GroupForecast ForecastGroup(const Standing& standing, const ForwardMarkets& markets,
                            const Group& group, const GroupState& state, Date known_to);

// After the period's close: pays, or takes back, what an account came to beyond its expected
// payout.
MadeEvents SettlePayout(const Standing& standing, const Group& group, const GroupState& state);

}  // namespace accrete
