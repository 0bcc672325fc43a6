#include "services/engine/stored_market.h"

#include <algorithm>

namespace accrete {

const std::vector<Filed>& StoredMarket::PublicationsOf(const Subject& market) const {
  return markets_.Get(market,
                      [&] { return FiledUnder(events_.view(), events_.book(), market, commit_); });
}

const Filed* StoredMarket::LatestOf(const Subject& market, Date date) const {
  const std::vector<Filed>& all = PublicationsOf(market);
  const auto next = std::ranges::upper_bound(all, date, {}, &Filed::date);
  return next == all.begin() ? nullptr : &*(next - 1);
}

std::optional<IndexLevel> StoredMarket::LatestLevel(const IndexId& index, Date date) const {
  const Filed* filed = LatestOf({Subject::Kind::kIndex, index.text()}, date);
  if (filed == nullptr) return std::nullopt;
  return IndexLevel{filed->date, filed->event, Load<IndexQuote>(filed->event).level};
}

std::optional<ExchangeRate> StoredMarket::LatestRate(const std::string& currency, Date date) const {
  const Filed* filed = LatestOf({Subject::Kind::kExchangeRate, currency}, date);
  if (filed == nullptr) return std::nullopt;
  return rates_.Get(filed->event, [&] {
    const auto quote = Load<ExchangeQuote>(filed->event);
    const double scale = currency_.scale() / quote.currency.scale();
    ExchangeRate rate{filed->date, filed->event, quote.rate * scale};
    if (quote.average) rate.average = *quote.average * scale;
    return rate;
  });
}

const Publication* StoredMarket::Latest(const CurveId& curve, Date date) const {
  const Filed* filed = LatestOf({Subject::Kind::kCurve, curve.text()}, date);
  if (filed == nullptr) return nullptr;
  return &publications_.Get(filed->event, [&] {
    return Publication{filed->event, Load<CurveRates>(filed->event).rates};
  });
}

std::optional<Date> StoredMarket::NextPublication(const CurveId& curve, Date after) const {
  const std::vector<Filed>& all = PublicationsOf({Subject::Kind::kCurve, curve.text()});
  const auto next = std::ranges::upper_bound(all, after, {}, &Filed::date);
  return next == all.end() ? std::nullopt : std::optional(next->date);
}

}  // namespace accrete
