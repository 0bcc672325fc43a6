#include "services/events/payloads.h"

namespace accrete {
namespace {

constexpr int kMaxCurvePoints = 10'000;

BondTerms Parse(const v1::Bond& bond, Date bought, bool needs_curve, const Fields& fields) {
  BondTerms terms{
      .face = fields.PositiveAmount("face", bond.face()),
      .maturity = fields.Day("maturity", bond.maturity()),
      .curve = CurveId(needs_curve ? fields.Name("curve", bond.curve())
                                   : fields.OptionalName("curve", bond.curve())),
  };
  if (terms.maturity <= bought) {
    fields.Refuse("maturity", fmt::format("\"{}\" must be after the purchase on {}",
                                          bond.maturity(), bought.ToString()));
  }
  if (bond.coupons_per_year() != 0) fields.RequirePresent(bond.has_coupon(), "coupon");
  if (bond.coupon() == 0) return terms;
  terms.coupon = fields.Number("coupon", true, bond.coupon(), 0, 1);
  fields.RequirePresent(bond.has_coupons_per_year(), "coupons_per_year");
  if (bond.coupons_per_year() == 0 || 12 % bond.coupons_per_year() != 0) {
    fields.Refuse("coupons_per_year",
                  fmt::format("is {}; set it to 1, 2, 3, 4, 6 or 12", bond.coupons_per_year()));
  }
  terms.coupons_per_year = static_cast<int>(bond.coupons_per_year());
  return terms;
}

}  // namespace

CurveRates Parse(const v1::CurvePublished& event, const Fields& fields) {
  CurveRates curve{.curve = CurveId(fields.Name("curve", event.curve()))};
  fields.RequirePresent(event.points_size() > 0, "points");
  if (event.points_size() > kMaxCurvePoints) {
    fields.Refuse("points", fmt::format("has {} points; keep it to {}", event.points_size(),
                                        kMaxCurvePoints));
  }
  for (int i = 0; i < event.points_size(); ++i) {
    const auto& point = event.points(i);
    const Fields in = fields.In("points", i);
    const double years = in.Number("years", point.has_years(), point.years(), 1e-4, 500);
    if (i > 0 && years <= curve.rates.back().years) {
      in.Refuse("years", fmt::format("{} must be above the {} before it; sort the points", years,
                                     curve.rates.back().years));
    }
    curve.rates.push_back({years, in.Rate("rate", point.has_rate(), point.rate())});
  }
  return curve;
}

Purchase Parse(const v1::AssetBought& event, Date date, const Fields& fields) {
  using enum Classification;
  Purchase purchase{
      .lot = LotId(fields.Name("lot", event.lot())),
      .pool = PoolId(fields.Name("pool", event.pool())),
      .classification = Choose(fields, "classification", event.classification(),
                               {kAmortisedCost, kFvoci, kFvpl}, "AMORTISED_COST, FVOCI or FVPL"),
      .cost = fields.PositiveAmount("cost", event.cost()),
  };
  fields.RequirePresent(event.has_bond(), "bond");
  purchase.bond =
      Parse(event.bond(), date, purchase.classification != kAmortisedCost, fields.In("bond"));
  return purchase;
}

ExchangeQuote Parse(const v1::ExchangeRatePublished& event, const Fields& fields) {
  ExchangeQuote quote{fields.CurrencyCode("currency", event.currency()),
                      fields.Number("rate", event.has_rate(), event.rate(), 1e-9, 1e9)};
  fields.Require(quote.currency != fields.currency(), "currency",
                 "is the book's own; name the other currency");
  if (event.has_average())
    quote.average = fields.Number("average", true, event.average(), 1e-9, 1e9);
  return quote;
}

Price Parse(const v1::AssetPriced& event, const Fields& fields) {
  return {LotId(fields.Name("lot", event.lot())), fields.PositiveAmount("value", event.value())};
}

Sale Parse(const v1::AssetSold& event, const Fields& fields) {
  Sale sale{.lot = LotId(fields.Name("lot", event.lot())),
            .proceeds = fields.Amount("proceeds", event.proceeds())};
  if (sale.proceeds < Money()) {
    fields.Refuse("proceeds", fmt::format("\"{}\" must not be below zero", event.proceeds()));
  }
  if (event.has_face()) sale.face = fields.PositiveAmount("face", event.face());
  return sale;
}

}  // namespace accrete
