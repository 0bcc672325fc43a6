#include "calculators/market.h"

#include <fmt/core.h>

#include "ledger/error.h"

namespace accrete {

ExchangeRate Market::RateOn(const std::string& currency, Date date) const {
  if (const std::optional<ExchangeRate> rate = LatestRate(currency, date)) return *rate;
  throw BadInput(
      fmt::format("no rate for {} is published on or before {}; send exchange_rate_published",
                  currency, date.ToString()));
}

std::string OtherCurrency(const std::string& expected) {
  return fmt::format("its amounts must be in {}; reverse it, and send it again in that currency",
                     expected.empty() ? "the book's currency" : expected);
}

Curve Market::CurveOn(const CurveId& curve, Date date) const {
  const Publication* publication = Latest(curve, date);
  if (publication == nullptr) {
    throw BadInput(fmt::format("curve {} is not published on or before {}; send curve_published",
                               curve.text(), date.ToString()));
  }
  return Curve::FromSpotRates(Time(date), publication->rates);
}

}  // namespace accrete
