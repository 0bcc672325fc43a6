// What the requests of a consolidation have in common.
#pragma once

#include <map>
#include <string>

#include "accrete/v1/consolidation.pb.h"
#include "projections/presented.h"
#include "services/events/field_reader.h"

namespace accrete {

// The currency, the day and the rates. Throws BadInput.
struct Target {
  static constexpr int kMaxRates = 100'000;

  explicit Target(const auto& request)
      : currency(FieldReader(none).CurrencyCode("currency", request.currency())),
        as_of(FieldReader(none).Day("as_of", request.as_of())) {
    const FieldReader fields(none);
    fields.RequireAtMost("rates", request.rates_size(), kMaxRates);
    for (int i = 0; i < request.rates_size(); ++i) {
      const v1::DatedRate& rate = request.rates(i);
      const FieldReader in = fields.In("rates", i);
      const Date date = rate.date().empty() ? Date::Min() : in.Day("date", rate.date());
      const double value = in.Number("rate", rate.has_rate(), rate.rate(), 1e-9, 1e9);
      in.Require(
          rates[in.CurrencyCode("currency", rate.currency()).code()].emplace(date, value).second,
          "date", "has a rate already; keep one");
    }
  }

  Currency none;
  Currency currency;
  Date as_of;
  // In major units.
  std::map<std::string, RatesByDate> rates;
};

inline bool IsPresented(const v1::Presentation& wanted) {
  return wanted.statements() || wanted.disclosures() || !wanted.only().empty();
}

}  // namespace accrete
