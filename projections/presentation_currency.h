// A book's balances in another currency (IAS 21.39).
#pragma once

#include <map>

#include "projections/balances.h"

namespace accrete {

// Minor units of the other currency for one of the book's, from each date on.
using RatesByDate = std::map<Date, double>;

// Assets and liabilities are taken at the closing rate, and all else at the rate of the day on
// which it was booked. What that leaves goes to `oci:translation`. Throws BadInput if a day has no
// rate.
std::map<BalanceKey, Money> Translated(const Movements& movements, const Filter& filter, Date as_of,
                                       const RatesByDate& rates);

}  // namespace accrete
