// The events of a security, as each of its lots takes them.
#pragma once

#include <vector>

#include "calculators/investments/security.h"
#include "services/engine/known_book.h"

namespace accrete {

// It lives as long as `known`.
const SalesByLot& SalesOf(const KnownBook& known, const SecurityId& security);

// Those dated after one day and up to another, by date and then by arrival.
std::vector<Dated<Price>> PricesOf(const KnownBook& known, const SecurityId& security,
                                   const LotId& lot, Date after, Date through = Date::Max());

// Adds a lot's parts of its security's sales, and that security's prices after a day.
void AddSecurityEvents(const KnownBook& known, Date priced_after, LotEvents& events);

// Of one day's prices, the lot's own come last and so stand.
void MergePrices(std::vector<Dated<Price>> of_security, std::vector<Dated<Price>>& own);

}  // namespace accrete
