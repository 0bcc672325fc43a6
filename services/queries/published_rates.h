// A book's exchange rates as a consolidation takes them, within its locks.
#pragma once

#include <string>

#include "projections/presented.h"
#include "services/queries/scope.h"

namespace accrete {

struct PublishedRates {
  // In major units.
  RatesByDate rates;
  // The locked days whose rate has since been published, replaced or reversed.
  std::vector<Date> changed_since_lock;
};

// A locked day keeps the rate that it had, and a later change counts from the first open day. Days
// that had no rate at all take the first to come, since no figure can have been given for them.
PublishedRates RatesOf(const Scope& scope, const std::string& currency);

}  // namespace accrete
