// The parsers of the payloads, by the system that sends them. Each throws BadInput.
#pragma once

#include "accrete/v1/events.pb.h"
#include "services/events/fields.h"

namespace accrete {

CurveRates Parse(const v1::CurvePublished& event, const Fields& fields);
Purchase Parse(const v1::AssetBought& event, Date date, const Fields& fields);
Price Parse(const v1::AssetPriced& event, const Fields& fields);
Sale Parse(const v1::AssetSold& event, const Fields& fields);

Recognition Parse(const v1::GroupRecognised& event, Date date, const Fields& fields);
Declaration Parse(const v1::CreditingDeclared& event, const Fields& fields);
Reestimate Parse(const v1::EstimatesUpdated& event, const Fields& fields);
Cash Parse(const v1::PremiumReceived& event, const Fields& fields);
Cash Parse(const v1::BenefitPaid& event, const Fields& fields);
Cash Parse(const v1::ExpensePaid& event, const Fields& fields);

// The entry of `choices` for an enum whose values run from 1.
template <typename T>
T Choose(const Fields& fields, std::string_view field, int value, std::initializer_list<T> choices,
         std::string_view names) {
  if (value < 1 || static_cast<size_t>(value) > choices.size()) {
    fields.Refuse(field, fmt::format("is {}; set it to {}",
                                     value == 0 ? "missing" : fmt::format("{}", value), names));
  }
  return choices.begin()[value - 1];
}

}  // namespace accrete
