#include "calculators/market.h"

#include <fmt/core.h>

#include "ledger/error.h"

namespace accrete {

Curve Market::CurveOn(const CurveId& curve, Date date) const {
  const Publication* publication = Latest(curve, date);
  if (publication == nullptr) {
    throw BadInput(fmt::format("curve {} is not published on or before {}; send curve_published",
                               curve.text(), date.ToString()));
  }
  return Curve::FromSpotRates(Time(date), publication->rates);
}

}  // namespace accrete
