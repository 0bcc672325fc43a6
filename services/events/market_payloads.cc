#include "calculators/math/curve_building.h"
#include "ledger/base/error.h"
#include "services/events/payloads.h"

namespace accrete {
namespace {

constexpr int kMaxCurvePoints = 10'000;
constexpr int kMaxFittedPoints = 200;

using Rates = std::vector<SpotRate>;

Rates ParsePoints(const Repeated<v1::CurvePublished::Point>& points, std::string_view name,
                  const FieldReader& fields) {
  fields.RequirePresent(!points.empty(), name);
  if (points.size() > kMaxCurvePoints) {
    fields.Refuse(name,
                  fmt::format("has {} points; keep it to {}", points.size(), kMaxCurvePoints));
  }
  Rates rates;
  for (int i = 0; i < points.size(); ++i) {
    const FieldReader in = fields.In(name, i);
    const double years = in.Number("years", points[i].has_years(), points[i].years(), 1e-4, 500);
    if (i > 0 && years <= rates.back().years) {
      in.Refuse("years", fmt::format("{} must be above the {} before it; sort the points", years,
                                     rates.back().years));
    }
    rates.push_back({years, in.Rate("rate", points[i].has_rate(), points[i].rate())});
  }
  return rates;
}

Rates SpotRatesOf(const v1::CurvePublished& event, const FieldReader& fields) {
  Rates rates = ParsePoints(event.points(), "points", fields);
  fields.Require(v1::CurvePublished::Quotation_IsValid(event.quoted_as()), "quoted_as",
                 "is unknown; use ANNUAL_SPOT, CONTINUOUS_SPOT or PAR_YIELD");
  if (event.quoted_as() != v1::CurvePublished::PAR_YIELD) {
    fields.Require(!event.has_coupons_per_year(), "coupons_per_year",
                   "is only for par yields; remove it, or add quoted_as PAR_YIELD");
    if (event.quoted_as() == v1::CurvePublished::CONTINUOUS_SPOT) rates = FromContinuous(rates);
    return rates;
  }
  const uint32_t coupons = event.coupons_per_year();
  fields.Require(coupons == 1 || coupons == 2 || coupons == 4 || coupons == 12, "coupons_per_year",
                 "must be 1, 2, 4 or 12 for par yields; government bonds mostly have 2");
  try {
    return FromParYields(rates, static_cast<int>(coupons));
  } catch (const BadInput& cannot) {
    fields.Refuse("points", cannot.what());
  }
}

double ShareBorne(const auto& stated, const FieldReader& fields) {
  return fields.Number("borne_by_policyholders", stated.has_borne_by_policyholders(),
                       stated.borne_by_policyholders(), 0, 1);
}

Rates Build(const Rates& rates, const v1::CurvePublished::BottomUp& stated,
            const FieldReader& fields) {
  const Rates illiquidity = ParsePoints(stated.illiquidity(), "illiquidity", fields);
  if (stated.default_risk().empty() && !stated.has_borne_by_policyholders())
    return BottomUp(rates, illiquidity, {}, 0);
  const Rates risk = ParsePoints(stated.default_risk(), "default_risk", fields);
  return BottomUp(rates, illiquidity, risk, ShareBorne(stated, fields));
}

Rates Build(const Rates& rates, const v1::CurvePublished::TopDown& stated,
            const FieldReader& fields) {
  const double borne = ShareBorne(stated, fields);
  const Rates expected = ParsePoints(stated.expected_defaults(), "expected_defaults", fields);
  const Rates unexpected = ParsePoints(stated.unexpected_defaults(), "unexpected_defaults", fields);
  return TopDown(rates, expected, unexpected, borne);
}

Rates Build(const Rates& rates, const v1::CurvePublished::SmithWilson& stated,
            const FieldReader& fields) {
  const double ultimate = fields.Number("ultimate_forward_rate", stated.has_ultimate_forward_rate(),
                                        stated.ultimate_forward_rate(), -0.1, 0.5);
  std::optional<double> alpha;
  if (stated.has_alpha()) alpha = fields.Number("alpha", true, stated.alpha(), 0.01, 2);
  try {
    return Extrapolated(rates, ultimate, alpha);
  } catch (const BadInput& cannot) {
    fields.Refuse("", cannot.what());
  }
}

}  // namespace

CurveRates Parse(const v1::CurvePublished& event, const FieldReader& fields) {
  CurveRates curve{CurveId(fields.Name("curve", event.curve())), SpotRatesOf(event, fields)};
  Rates& rates = curve.rates;
  if (event.has_bottom_up()) rates = Build(rates, event.bottom_up(), fields.In("bottom_up"));
  if (event.has_top_down()) rates = Build(rates, event.top_down(), fields.In("top_down"));
  for (const SpotRate& point : rates) {
    fields.Require(point.rate >= -0.99, "points",
                   "come to less than -99% with their spreads; write 0.45% as 0.0045");
  }
  if (event.has_smith_wilson()) {
    fields.RequireAtMost("points", static_cast<int>(rates.size()), kMaxFittedPoints);
    rates = Build(rates, event.smith_wilson(), fields.In("smith_wilson"));
  }
  return curve;
}

IndexQuote Parse(const v1::IndexPublished& event, const FieldReader& fields) {
  return {IndexId(fields.Name("index", event.index())),
          fields.Number("level", event.has_level(), event.level(), 1e-9, 1e15)};
}

ExchangeQuote Parse(const v1::ExchangeRatePublished& event, const FieldReader& fields) {
  ExchangeQuote quote{fields.CurrencyCode("currency", event.currency()),
                      fields.Number("rate", event.has_rate(), event.rate(), 1e-9, 1e9)};
  fields.Require(quote.currency != fields.currency(), "currency",
                 "is the book's own; name the other currency");
  if (event.has_average())
    quote.average = fields.Number("average", true, event.average(), 1e-9, 1e9);
  return quote;
}

}  // namespace accrete
