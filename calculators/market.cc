#include "calculators/market.h"

#include <fmt/core.h>

#include "ledger/base/error.h"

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

IndexLevel Market::LevelOn(const IndexId& index, Date date) const {
  constexpr int kDaysValid = 31;
  const std::optional<IndexLevel> level = LatestLevel(index, date);
  if (level && level->date.PlusDays(kDaysValid) >= date) return *level;
  throw BadInput(fmt::format("index {} has no level in the {} days up to {}; send index_published",
                             index.text(), kDaysValid, date.ToString()));
}

const Publication& Market::PublicationOn(const CurveId& curve, Date date) const {
  const Publication* publication = Latest(curve, date);
  if (publication == nullptr) {
    throw BadInput(fmt::format("curve {} is not published on or before {}; send curve_published",
                               curve.text(), date.ToString()));
  }
  return *publication;
}

Date Market::LastDayAt(double time) const {
  Date low = Date::Min();
  for (Date beyond = Date::Max(); low.PlusDays(1) < beyond;) {
    const Date middle = low.PlusDays((beyond.days() - low.days()) / 2);
    (Time(middle) <= time ? low : beyond) = middle;
  }
  return low;
}

std::span<const Flow> Market::Grid(Date start, int step_months, size_t count,
                                   Flows& otherwise) const {
  constexpr size_t kLong = 60;
  const Date::Civil civil = start.civil();
  const bool last = civil.day == civil.days_in_month;
  if (step_months != 1 || count < kLong || (civil.day != 1 && !last))
    return otherwise = EveryMonths(day_count_, start, step_months, count);
  const Flows& all = months_.Get(last, [&] {
    return EveryMonths(day_count_, Date(Date::kFirstYear, 1, last ? 31 : 1), 1,
                       size_t{12} * (Date::kLastYear + 1 - Date::kFirstYear));
  });
  return Between(all, start.PlusDays(-1)).first(count);
}

Curve Market::CurveOn(const CurveId& curve, Date date) const {
  return {Time(date), PublicationOn(curve, date).knots};
}

}  // namespace accrete
