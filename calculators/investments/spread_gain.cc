#include "calculators/investments/spread_gain.h"

#include "calculators/investments/bond.h"
#include "calculators/math/spread.h"

namespace accrete {

bool SpreadsGain(const Lot& lot, Date sold_on) {
  const auto* bond = dynamic_cast<const Bond*>(&lot);
  return bond != nullptr && !bond->IsInDefault(sold_on);
}

std::optional<SpreadGain> SpreadGain::Of(const Runoff& book, Date date, double time, double price) {
  const std::span<const Flow> left = Between(book.flows(), date);
  const std::optional<double> spread =
      price > 0 ? SolveSpread(book.curve(), time, left, price) : std::nullopt;
  if (!spread) return std::nullopt;
  const Flows flows(left.begin(), left.end());
  return SpreadGain{{flows, book.curve()}, {flows, book.curve().Plus(*spread)}};
}

std::optional<SpreadGain> SpreadGain::Of(const Lot& lot, const Lot::Disposal& disposal,
                                         const Market& market) {
  const Dated<Sale>& sale = disposal.sale;
  if (!SpreadsGain(lot, sale.date)) return std::nullopt;
  return Of(lot.Projected(sale.date, PoolBasis::kAmortisedCost, {}), sale.date,
            market.Time(sale.date), disposal.value().value() / disposal.sold());
}

void SpreadGain::AddValuesOn(std::span<const Flow> days, double quantity,
                             std::span<double> sums) const {
  const std::vector<double> as_kept = kept.ValuesAfter(days);
  const std::vector<double> as_sold = sold.ValuesAfter(days);
  for (size_t i = 0; i < as_kept.size(); ++i) sums[i] += quantity * (as_kept[i] - as_sold[i]);
}

}  // namespace accrete
