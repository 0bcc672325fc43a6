#include "services/engine/stored_market.h"

#include <algorithm>

namespace accrete {

const std::vector<DatedRef>& StoredMarket::PublicationsOf(const Subject& market,
                                                          std::optional<int> year) const {
  return markets_.Get({market, year}, [&] {
    return EventsOf(events_.view(), events_.book(), market, commit_,
                    year ? YearBounds().LastDayOf(*year - 1) : Date::Min(),
                    year ? YearBounds().LastDayOf(*year) : Date::Max());
  });
}

const DatedRef* StoredMarket::LatestOf(const Subject& market, Date date) const {
  const std::optional<int> year = date.civil().year;
  for (const std::optional<int> within : {year, std::optional(*year - 1), std::optional<int>()}) {
    const std::vector<DatedRef>& all = PublicationsOf(market, within);
    const auto next = std::ranges::upper_bound(all, date, {}, &DatedRef::date);
    if (next != all.begin()) return &*(next - 1);
  }
  return nullptr;
}

std::optional<IndexLevel> StoredMarket::LatestLevel(const IndexId& index, Date date) const {
  const DatedRef* dated = LatestOf({Subject::Kind::kIndex, index.text()}, date);
  if (dated == nullptr) return std::nullopt;
  return IndexLevel{dated->date, dated->event, Load<IndexQuote>(dated->event).level};
}

std::optional<ExchangeRate> StoredMarket::LatestRate(const std::string& currency, Date date) const {
  const DatedRef* dated = LatestOf({Subject::Kind::kExchangeRate, currency}, date);
  if (dated == nullptr) return std::nullopt;
  return rates_.Get(dated->event, [&] {
    const auto quote = Load<ExchangeQuote>(dated->event);
    const double scale = currency_.scale() / quote.currency.scale();
    ExchangeRate rate{dated->date, dated->event, quote.rate * scale};
    if (quote.average) rate.average = *quote.average * scale;
    return rate;
  });
}

const Publication* StoredMarket::Latest(const CurveId& curve, Date date) const {
  const DatedRef* dated = LatestOf({Subject::Kind::kCurve, curve.text()}, date);
  if (dated == nullptr) return nullptr;
  return &publications_.Get(dated->event, [&] {
    return Publication{dated->event, Load<CurveRates>(dated->event).rates};
  });
}

std::optional<Date> StoredMarket::NextPublication(const CurveId& curve, Date after) const {
  for (const std::optional<int> within :
       {std::optional(after.PlusDays(1).civil().year), std::optional<int>()}) {
    const std::vector<DatedRef>& all =
        PublicationsOf({Subject::Kind::kCurve, curve.text()}, within);
    const auto next = std::ranges::upper_bound(all, after, {}, &DatedRef::date);
    if (next != all.end()) return next->date;
  }
  return std::nullopt;
}

}  // namespace accrete
