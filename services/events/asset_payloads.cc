#include <cmath>
#include <utility>

#include "services/events/payloads.h"

namespace accrete {
namespace {

constexpr int kMaxPayments = 10'000;

Date DayAfter(Date earlier, std::string_view what, std::string_view field, const std::string& text,
              const FieldReader& fields) {
  const Date date = fields.Day(field, text);
  if (date <= earlier)
    fields.Refuse(field,
                  fmt::format("\"{}\" must be after {} on {}", text, what, earlier.ToString()));
  return date;
}

void ParseSchedule(const v1::Bond& bond, Date bought, const FieldReader& fields, BondTerms& terms) {
  fields.Require(!bond.has_coupon() && !bond.has_coupons_per_year() && !bond.has_floating(),
                 "schedule", "cannot go with a coupon; remove one");
  fields.Require(bond.first_coupon_on().empty(), "first_coupon_on",
                 "cannot go with a schedule; remove it");
  fields.RequireAtMost("schedule", bond.schedule_size(), kMaxPayments);
  terms.maturity = bought;
  Money principal;
  for (int i = 0; i < bond.schedule_size(); ++i) {
    const v1::Bond::Payment& payment = bond.schedule(i);
    const FieldReader in = fields.In("schedule", i);
    terms.maturity = DayAfter(terms.maturity, i == 0 ? "the purchase" : "the payment", "date",
                              payment.date(), in);
    terms.schedule.push_back({terms.maturity, in.AmountFromZero("interest", payment.interest()),
                              in.AmountFromZero("principal", payment.principal())});
    principal += terms.schedule.back().principal;
  }
  if (principal != terms.face) {
    fields.Refuse("schedule", fmt::format("repays {}, and the face is {}; mend an amount",
                                          fields.currency().Format(principal), bond.face()));
  }
  fields.Require(!(terms.schedule.back().interest + terms.schedule.back().principal).zero(),
                 "schedule", "ends with a payment of nothing; remove it");
  fields.Require(
      bond.maturity().empty() || fields.Day("maturity", bond.maturity()) == terms.maturity,
      "maturity", "is not the date of the last payment; remove it");
}

// `terms` have their maturity and their coupon.
void ParseFirstCoupon(const v1::Bond& bond, const FieldReader& fields, BondTerms& terms) {
  if (bond.issued_on().empty() && bond.first_coupon_on().empty()) return;
  terms.issued_on = fields.Day("issued_on", bond.issued_on());
  fields.Require(terms.issued_on < terms.maturity, "issued_on",
                 "must be before the maturity; check it");
  if (bond.first_coupon_on().empty()) return;
  const Date first = terms.first_coupon_on =
      DayAfter(terms.issued_on, "the issue", "first_coupon_on", bond.first_coupon_on(), fields);
  const int months = MonthsBetween(first, terms.maturity);
  fields.Require(
      months >= 0 && months % (12 / terms.coupons_per_year) == 0 &&
          terms.maturity.PlusMonths(-months) == first,
      "first_coupon_on",
      "is not a coupon date, as those step back from maturity; check it, or give a schedule");
}

void ParseCoupon(const v1::Bond& bond, const FieldReader& fields, BondTerms& terms) {
  if (bond.has_floating()) {
    const FieldReader in = fields.In("floating");
    terms.index = CurveId(in.Name("index", bond.floating().index()));
    terms.margin =
        in.Number("margin", bond.floating().has_margin(), bond.floating().margin(), -1, 1);
  } else {
    if (bond.coupons_per_year() != 0) fields.RequirePresent(bond.has_coupon(), "coupon");
    if (bond.coupon() == 0) return;
  }
  if (bond.has_coupon()) terms.coupon = fields.Number("coupon", true, bond.coupon(), 0, 1);
  fields.RequirePresent(bond.has_coupons_per_year(), "coupons_per_year");
  if (bond.coupons_per_year() == 0 || 12 % bond.coupons_per_year() != 0) {
    fields.Refuse("coupons_per_year",
                  fmt::format("is {}; set it to 1, 2, 3, 4, 6 or 12", bond.coupons_per_year()));
  }
  terms.coupons_per_year = static_cast<int>(bond.coupons_per_year());
}

BondTerms Parse(const v1::Bond& bond, Date bought, bool needs_curve, const FieldReader& fields) {
  BondTerms terms{
      .face = fields.PositiveAmount("face", bond.face()),
      .curve = CurveId(needs_curve ? fields.Name("curve", bond.curve())
                                   : fields.OptionalName("curve", bond.curve())),
  };
  if (bond.schedule().empty()) {
    terms.maturity = DayAfter(bought, "the purchase", "maturity", bond.maturity(), fields);
    ParseCoupon(bond, fields, terms);
  } else {
    ParseSchedule(bond, bought, fields, terms);
  }
  ParseFirstCoupon(bond, fields, terms);
  // Only the next coupon can stay with a seller.
  const int shortest_period = 28 * 12 / terms.coupons_per_year;
  terms.ex_coupon_days = static_cast<int>(
      fields.Number("ex_coupon_days", true, bond.ex_coupon_days(), 0, shortest_period - 1));
  return terms;
}

Money TransactionCosts(const auto& trade, const FieldReader& fields) {
  if (!trade.has_transaction_costs()) return {};
  return fields.AmountFromZero("transaction_costs", trade.transaction_costs());
}

double ParseUnits(const auto& stated, const FieldReader& fields) {
  return std::round(kPartsOfAUnit *
                    fields.Number("units", stated.has_units(), stated.units(), 1e-6, 9e9));
}

Sale ParseSale(const auto& event, const LotId& lot, const FieldReader& fields) {
  Sale sale{.lot = lot,
            .proceeds = fields.Amount("proceeds", event.proceeds()),
            .by_face = event.has_face(),
            .transaction_costs = TransactionCosts(event, fields)};
  fields.Require(!event.has_transaction_costs() || sale.price() >= Money(), "transaction_costs",
                 "and the proceeds come to a price below zero; check both");
  fields.Require(!event.has_face() || !event.has_units(), "units",
                 "cannot go with face; remove one");
  if (event.has_face()) sale.quantity = fields.PositiveAmount("face", event.face()).value();
  if (event.has_units()) sale.quantity = ParseUnits(event, fields);
  return sale;
}

std::optional<double> AnnualIncome(const auto& stated, const FieldReader& fields) {
  if (!stated.has_annual_income()) return std::nullopt;
  return fields.Estimate("annual_income", true, stated.annual_income());
}

NonDebtTerms Parse(const v1::Property& stated, const Purchase& purchase, Date bought,
                   const FieldReader& fields) {
  NonDebtTerms terms{.kind = NonDebtTerms::Kind::kProperty,
                     .annual_income = AnnualIncome(stated, fields),
                     .only_rent_shared = stated.only_rent_shared()};
  if (stated.useful_until().empty() && stated.residual_value().empty()) return terms;
  fields.Require(purchase.classification == Classification::kCost, "useful_until",
                 "applies only at COST; remove it and residual_value");
  terms.useful_until =
      DayAfter(bought, "the purchase", "useful_until", stated.useful_until(), fields);
  terms.residual_value = fields.AmountFromZero("residual_value", stated.residual_value());
  fields.Require(terms.residual_value <= purchase.cost, "residual_value",
                 "is above the cost; lower it");
  return terms;
}

}  // namespace

Purchase Parse(const v1::AssetBought& event, Date date, const FieldReader& fields) {
  using enum Classification;
  Purchase purchase{
      .lot = LotId(fields.Name("lot", event.lot())),
      .pool = PoolId(fields.Name("pool", event.pool())),
      .classification = Choose(fields, "classification", event.classification(),
                               {kAmortisedCost, kFvoci, kFvpl, kCost, kEquityMethod},
                               "AMORTISED_COST, FVOCI, FVPL, COST or EQUITY_METHOD"),
      .cost = fields.PositiveAmount("cost", event.cost()),
      .transaction_costs = TransactionCosts(event, fields),
      .security = SecurityId(fields.OptionalName("security", event.security())),
  };
  CheckLabels(event.labels(), fields);
  fields.Require(purchase.security.empty() || (!event.has_property() && !event.has_business()),
                 "security", "applies only to a bond or to equity; remove it, or make it a label");
  fields.Require(purchase.price() > Money(), "transaction_costs",
                 "is a part of the cost, and must be below it; give the total paid as the cost");
  const Classification kind = purchase.classification;
  const auto allow = [&](bool suits, std::string_view names) {
    fields.Require(suits || kind == kFvpl, "classification",
                   fmt::format("does not suit this kind of asset; set it to {} or FVPL", names));
  };
  if (event.has_equity()) {
    allow(kind == kFvoci, "FVOCI");
    const FieldReader in = fields.In("equity");
    purchase.instrument = NonDebtTerms{.quantity = ParseUnits(event.equity(), in),
                                       .annual_income = AnnualIncome(event.equity(), in)};
  } else if (event.has_property()) {
    allow(kind == kCost, "COST");
    purchase.instrument = Parse(event.property(), purchase, date, fields.In("property"));
  } else if (event.has_business()) {
    allow(kind == kEquityMethod, "EQUITY_METHOD");
    purchase.instrument =
        NonDebtTerms{.kind = NonDebtTerms::Kind::kBusiness,
                     .annual_income = AnnualIncome(event.business(), fields.In("business"))};
  } else {
    fields.Require(event.has_bond(), "bond", "is missing; add it, or equity, property or business");
    allow(kind == kAmortisedCost || kind == kFvoci, "AMORTISED_COST, FVOCI");
    purchase.instrument = Parse(event.bond(), date, kind != kAmortisedCost, fields.In("bond"));
  }
  return purchase;
}

Price Parse(const v1::AssetPriced& event, const FieldReader& fields) {
  return {LotId(fields.Name("lot", event.lot())), fields.AmountFromZero("value", event.value())};
}

Sale Parse(const v1::AssetSold& event, const FieldReader& fields) {
  return ParseSale(event, LotId(fields.Name("lot", event.lot())), fields);
}

SecurityPrice Parse(const v1::SecurityPriced& event, const FieldReader& fields) {
  using enum Quotation::Kind;
  const SecurityId security(fields.Name("security", event.security()));
  if (event.has_unit_price())
    return {security, {kPerUnit, fields.Estimate("unit_price", true, event.unit_price())}};
  fields.RequirePresent(event.has_clean_price() || event.has_dirty_price(),
                        "clean_price, dirty_price or unit_price");
  const bool clean = event.has_clean_price();
  const double price = fields.Number(clean ? "clean_price" : "dirty_price", true,
                                     clean ? event.clean_price() : event.dirty_price(), 1e-6, 1e6);
  return {security, {clean ? kClean : kDirty, price / 100}};
}

SecuritySale Parse(const v1::SecuritySold& event, const FieldReader& fields) {
  return {SecurityId(fields.Name("security", event.security())),
          PoolId(fields.OptionalName("pool", event.pool())),
          event.method() != v1::SecuritySold::METHOD_UNSPECIFIED &&
              Choose(fields, "method", event.method(), {false, true}, "FIFO or PRO_RATA"),
          ParseSale(event, {}, fields)};
}

UnitSplit Parse(const v1::AssetSplit& event, const FieldReader& fields) {
  return {LotId(fields.Name("lot", event.lot())), ParseUnits(event, fields)};
}

Income Parse(const v1::AssetIncomeReceived& event, const FieldReader& fields) {
  return {LotId(fields.Name("lot", event.lot())), fields.Amount("amount", event.amount())};
}

Income Parse(const v1::BusinessResultReported& event, const FieldReader& fields) {
  return {LotId(fields.Name("lot", event.lot())), fields.Amount("net_profit", event.net_profit()),
          false};
}

OutlookUpdate Parse(const v1::AssetOutlookUpdated& event, Date date, const FieldReader& fields) {
  OutlookUpdate update{LotId(fields.Name("lot", event.lot())), AnnualIncome(event, fields)};
  fields.RequirePresent(update.annual_income || event.has_planned_sale(),
                        "annual_income or planned_sale");
  if (event.has_planned_sale()) {
    update.planned_sale = event.planned_sale().empty() ? Date::Max()
                                                       : DayAfter(date, "the event", "planned_sale",
                                                                  event.planned_sale(), fields);
  }
  return update;
}

CreditAssessment Parse(const v1::CreditLossAssessed& event, const FieldReader& fields) {
  return {LotId(fields.Name("lot", event.lot())),
          static_cast<int>(fields.Number("stage", event.has_stage(), event.stage(), 1, 3)),
          fields.AmountFromZero("allowance", event.allowance())};
}

Default Parse(const v1::BondDefaulted& event, Date date, const FieldReader& fields) {
  Default defaulted{LotId(fields.Name("lot", event.lot()))};
  fields.Require(!event.recoveries().empty(), "recoveries",
                 "is missing; add them, or one of 0 if nothing will be recovered");
  fields.RequireAtMost("recoveries", event.recoveries_size(), kMaxPayments);
  Date last = date.PlusDays(-1);
  for (int i = 0; i < event.recoveries_size(); ++i) {
    const FieldReader in = fields.In("recoveries", i);
    last = DayAfter(last, i == 0 ? "the day before the default," : "the recovery", "date",
                    event.recoveries(i).date(), in);
    defaulted.recoveries.push_back(
        {last, {}, in.AmountFromZero("amount", event.recoveries(i).amount())});
  }
  return defaulted;
}

}  // namespace accrete
