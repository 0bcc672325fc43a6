#include "calculators/investments/lot.h"

#include <fmt/core.h>

#include <algorithm>

#include "calculators/math/elementary.h"
#include "calculators/math/spread.h"
#include "ledger/error.h"

namespace accrete {
namespace {

// Coupon dates step back from maturity. Those after the purchase date belong to the buyer.
Flows UnitFlows(const BondTerms& bond, Date bought, const Market& market) {
  const double coupon = bond.coupon / bond.coupons_per_year;
  Flows flows = {{bond.maturity, market.Time(bond.maturity), 1 + coupon}};
  for (int months = 12 / bond.coupons_per_year; coupon != 0; months += 12 / bond.coupons_per_year) {
    const Date date = bond.maturity.PlusMonths(-months);
    if (date <= bought) break;
    flows.push_back({date, market.Time(date), coupon});
  }
  std::ranges::reverse(flows);
  return flows;
}

// With no term left every spread gives the same value.
double SpreadFor(const Curve& curve, double now, std::span<const Flow> flows, double value) {
  if (!HasTermLeft(flows, now)) return 0;
  const std::optional<double> spread = SolveSpread(curve, now, flows, value);
  if (!spread) {
    throw BadInput(fmt::format(
        "no rate makes the bond worth {:.6g} of its face; reverse this event and check the amount",
        value));
  }
  return *spread;
}

}  // namespace

Runoff::Runoff(Flows flows, Curve curve)
    : flows_(std::move(flows)), curve_(std::move(curve)), values_(1, 0.0) {
  while (values_.size() <= flows_.size()) {
    const Flow& flow = flows_[flows_.size() - values_.size()];
    values_.push_back(values_.back() + flow.amount * Exp(curve_.LogFactor(flow.time)));
  }
}

double Runoff::Value(size_t remaining, double time) const {
  return remaining == 0 ? 0 : values_[remaining] * Exp(-curve_.LogFactor(time));
}

Lot::Lot(const LotEvents& events, const Market& market) : market_(&market) {
  const auto apply_all = [&](const auto& list, auto apply) {
    for (const auto& item : list) {
      try {
        (this->*apply)(item);
      } catch (const BadInput& cannot) {
        waits_.push_back({item.event, item.date, "lot " + events.lot.text(), cannot.what()});
      }
    }
  };
  apply_all(events.purchases, &Lot::Buy);
  apply_all(events.sales, &Lot::Sell);
  apply_all(events.prices, &Lot::Reprice);
}

void Lot::Buy(const Dated<Purchase>& purchase) {
  if (bought_) {
    throw BadInput(fmt::format("the lot was already bought on {}; reverse one of the purchases",
                               purchase_.date.ToString()));
  }
  if (!purchase.currency.empty())
    static_cast<void>(market_->RateOn(purchase.currency, purchase.date));
  purchase_ = purchase;
  const double now = market_->Time(purchase.date);
  const double unit_cost = purchase.cost.value() / purchase.bond.face.value();
  Flows flows = UnitFlows(purchase.bond, purchase.date, *market_);
  const Curve no_interest(now, {});
  effective_rate_ = SpreadFor(no_interest, now, flows, unit_cost);
  at_amortised_cost_ = Runoff(std::move(flows), no_interest.Plus(effective_rate_));
  ImplySpread(purchase.date, purchase.event, unit_cost);
  bought_ = true;
}

void Lot::Sell(const Dated<Sale>& sale) {
  const Money held = bought_ ? FaceOn(sale.date) : Money();
  RequireHeld(sale.date, held);
  if (sale.currency != purchase_.currency) throw BadInput(OtherCurrency(purchase_.currency));
  const Money face = sale.face.value_or(held);
  if (face > held) {
    throw BadInput(
        fmt::format("it sells {:.6g} times the face that is held; check the lot's trades",
                    face.value() / held.value()));
  }
  disposals_.push_back({sale, held, held - face});
}

void Lot::Reprice(const Dated<Price>& price) {
  // A day's prices come after its purchases and redemptions, and before its sales.
  Money held;
  if (bought_ && price.date < purchase_.bond.maturity) {
    held = price.date == purchase_.date ? purchase_.bond.face : FaceOn(price.date.PlusDays(-1));
  }
  RequireHeld(price.date, held);
  if (price.currency != purchase_.currency) throw BadInput(OtherCurrency(purchase_.currency));
  ImplySpread(price.date, price.event, price.value.value() / held.value());
}

void Lot::RequireHeld(Date date, Money face) const {
  if (!face.zero()) return;
  if (!bought_) throw BadInput("the lot is not bought yet; send asset_bought");
  throw BadInput(fmt::format("none of the lot is held on {}; check the date and the lot's trades",
                             date.ToString()));
}

void Lot::ImplySpread(Date date, EventRef event, double unit_value) {
  if (Is(Classification::kAmortisedCost)) return;
  const Curve curve = market_->CurveOn(purchase_.bond.curve, date);
  spreads_.push_back(
      {date, event, SpreadFor(curve, market_->Time(date), FlowsAfter(date), unit_value)});
}

Date Lot::end() const {
  const bool sold_out = !disposals_.empty() && disposals_.back().face_after.zero();
  return sold_out ? disposals_.back().sale.date : purchase_.bond.maturity;
}

Money Lot::FaceOn(Date date) const {
  if (date < purchase_.date || date >= purchase_.bond.maturity) return {};
  Money face = purchase_.bond.face;
  for (const Disposal& disposal : disposals_) {
    if (disposal.sale.date <= date) face = disposal.face_after;
  }
  return face;
}

std::span<const Flow> Lot::FlowsAfter(Date date) const {
  return Between(at_amortised_cost_.flows(), date);
}

double Lot::AmortisedCost(Date date) const {
  return at_amortised_cost_.Value(FlowsAfter(date).size(), market_->Time(date));
}

const Lot::Spread& Lot::SpreadOn(Date date) const {
  return *(std::partition_point(spreads_.begin() + 1, spreads_.end(),
                                [&](const Spread& spread) { return spread.date <= date; }) -
           1);
}

Curve Lot::FairCurve(Date date) const {
  return market_->CurveOn(purchase_.bond.curve, date).Plus(SpreadOn(date).value);
}

double Lot::FairValue(Date date) const {
  return FairCurve(date).Value(market_->Time(date), FlowsAfter(date));
}

Runoff Lot::AtFairValue(Date date) const {
  const std::span<const Flow> flows = FlowsAfter(date);
  return {Flows(flows.begin(), flows.end()), FairCurve(date)};
}

void Lot::Explain(Date date, const Recorder& recorder) const {
  if (!recorder.wanted()) return;
  recorder.Uses(purchase_.event);
  recorder.Amount("Face held at the end of the day", FaceOn(date).value());
  recorder.Number("Effective annual rate", Exp(effective_rate_) - 1);
  Working::Schedule schedule{.title = "Remaining flows", .curves = {"effective rate"}};
  std::vector<Curve> curves = {at_amortised_cost_.curve()};
  if (!Is(Classification::kAmortisedCost)) {
    recorder.Uses(market_->Latest(purchase_.bond.curve, date)->event);
    recorder.Uses(SpreadOn(date).event);
    recorder.Text("Curve", purchase_.bond.curve.text());
    recorder.Number("Spread, continuously compounded", SpreadOn(date).value);
    schedule.curves.emplace_back("curve plus spread");
    curves.push_back(FairCurve(date));
  }
  const double now = market_->Time(date);
  for (const Flow& flow : FlowsAfter(date)) {
    Working::Row row{flow.date, "bond", flow.amount * FaceOn(date).value(), flow.time - now, {}};
    for (const Curve& curve : curves) row.factors.push_back(curve.Factor(now, flow.time));
    schedule.rows.push_back(std::move(row));
  }
  recorder.Show(std::move(schedule));
}

}  // namespace accrete
