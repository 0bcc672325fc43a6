// What happens to a security, and so to each of its lots.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "calculators/investments/events.h"

namespace accrete {

struct SecurityPrice {
  SecurityId security;
  Quotation quoted;

  [[nodiscard]] EventTraits traits() const {
    return EventTraits({Subject::Kind::kSecurityPrices, security.text()}).InOwnCurrency();
  }
};

struct SecuritySale {
  SecurityId security;
  // May be empty.
  PoolId pool;
  bool pro_rata = false;
  // Of all the lots together. It names none.
  Sale whole;

  [[nodiscard]] EventTraits traits() const {
    return EventTraits({Subject::Kind::kSecuritySales, security.text()})
        .InOwnCurrency()
        .Counts(whole.proceeds);
  }
};

struct SalesByLot {
  // Each list is by date.
  std::map<LotId, std::vector<Dated<Sale>>> sales;
  std::vector<Pending> pending;
};

// Divides the sales of a security among its lots. It goes by their events alone: a lot that waits
// for a curve keeps its place in the queue, and its part waits with it.
SalesByLot DivideSales(std::span<const Dated<SecuritySale>> sales, std::span<const LotEvents> lots);

}  // namespace accrete
