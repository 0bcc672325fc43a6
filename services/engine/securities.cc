#include "services/engine/securities.h"

#include <algorithm>
#include <utility>

#include "services/engine/kept_lot.h"

namespace accrete {

const SalesByLot& SalesOf(const KnownBook& known, const SecurityId& security) {
  return known.sales_by_lot.Get(security, [&] {
    std::vector<Dated<SecuritySale>> sales;
    for (const auto& [date, ref] : known.Under({Subject::Kind::kSecuritySales, security.text()})) {
      const ParsedEvent parsed = known.Parse(ref);
      sales.push_back({parsed.Get<SecuritySale>(), date, ref, parsed.currency});
    }
    if (sales.empty()) return SalesByLot();
    std::vector<LotEvents> lots;
    for (const Subject& lot : LotsOfSecurity(known.view(), known.book(), security)) {
      LotEvents events = KeptLot::AsKnown(known, LotId(lot.name)).events;
      if (events.security() == security) lots.push_back(std::move(events));
    }
    return DivideSales(sales, lots);
  });
}

std::vector<Dated<Price>> PricesOf(const KnownBook& known, const SecurityId& security,
                                   const LotId& lot, Date after, Date through) {
  std::vector<Dated<Price>> prices;
  if (security.empty()) return prices;
  for (const DatedRef& at :
       known.Under({Subject::Kind::kSecurityPrices, security.text()}, after, through)) {
    const ParsedEvent parsed = known.Parse(at.event);
    prices.push_back(
        {{lot, {}, parsed.Get<SecurityPrice>().quoted}, at.date, at.event, parsed.currency});
  }
  return prices;
}

void MergePrices(std::vector<Dated<Price>> of_security, std::vector<Dated<Price>>& own) {
  own.insert(own.begin(), of_security.begin(), of_security.end());
  std::ranges::stable_sort(own, {}, &Dated<Price>::date);
}

void AddSecurityEvents(const KnownBook& known, Date priced_after, LotEvents& events) {
  const SecurityId security = events.security();
  const Date after = std::max(priced_after, events.purchases.front().date.PlusDays(-1));
  MergePrices(PricesOf(known, security, events.lot, after), events.prices);
  const auto& sales = SalesOf(known, security).sales;
  if (const auto own = sales.find(events.lot); own != sales.end()) {
    events.sales.insert(events.sales.end(), own->second.begin(), own->second.end());
    std::ranges::stable_sort(events.sales, {}, &Dated<Sale>::date);
  }
}

}  // namespace accrete
