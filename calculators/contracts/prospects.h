// What a group expects after a measurement, in the terms in which events would state it. Forecasts
// and shocks make their events from these.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "calculators/contracts/group.h"
#include "calculators/contracts/lic/outstanding.h"

namespace accrete {

// The cash of one period.
struct ExpectedCash {
  Flows premiums;
  Flows acquisition_costs;
  Flows expenses;
  // Those that are paid as they are incurred, less a reinsurer's defaults.
  Flows claims;
  // Investment components that end no cover. An account's payout is among them.
  Flows withdrawals;
  // Those of universal life contracts that end, and what the insurer keeps of their accounts.
  Flows exits;
  Flows surrender_charges;
  // By accident year: the claims that are incurred in the period, and are paid by a pattern. Only
  // the claims and the defaults are set.
  std::map<int, Outstanding> incurred;
};

// From the end of `after`, which must not precede the measurement, up to `through`.
ExpectedCash CashExpected(const Group& group, const GroupState& state, Date after, Date through);

// By accident year: what is left of its latest estimate up to `through`, after the cash up to then.
std::map<int, Outstanding> ClaimsOutstanding(const Group& group, const GroupState& state,
                                             Date through);

// What an update on the day of the measurement would have to state, for nothing to change.
struct StandingEstimates {
  // Each has amounts after that day.
  std::vector<Series> series;
  // Of a universal life account that has cover left.
  std::optional<Decrements> decrements;
};

StandingEstimates EstimatesStanding(const Group& group, const GroupState& state);

// Those provided in some days: as they were expected when those began, unless an update states
// them.
double UnitsProvided(const Group& group, Date from, Date through);

}  // namespace accrete
