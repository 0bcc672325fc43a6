#include "calculators/investments/non_debt_lot.h"

#include <algorithm>
#include <utility>

#include "calculators/math/elementary.h"

namespace accrete {
namespace {

// Such a lot has no maturity, so it is projected for longer than any contract runs.
constexpr int kProjectedYears = 150;

}  // namespace

NonDebtLot::NonDebtLot(const Dated<Purchase>& purchase, const LotInputs& inputs,
                       const Market& market, std::vector<Pending>& pending)
    : Lot(purchase, std::get<NonDebtTerms>(purchase.instrument).quantity, inputs, market),
      cost_(purchase.cost.value() / terms().quantity) {
  // A new kind of event must be bound here, and then applied or refused.
  const auto& [name, purchases, sales, splits, prices, incomes, outlooks, assessed, defaults,
               relabellings] = inputs.events;
  if (!purchase.currency.empty() &&
      (Is(Classification::kCost) || Is(Classification::kEquityMethod))) {
    throw BadInput(
        "a lot at cost or under the equity method is kept in the book's currency; reverse this, "
        "and send its amounts in that");
  }
  SellAndSplit(inputs.events, pending);
  trades_ = {{purchase.date, purchase.event, purchase.price().value() / terms().quantity}};
  net_assets_ = {{purchase.date, purchase.event, cost_}};
  for (const Disposal& disposal : disposals()) {
    const Dated<Sale>& sale = disposal.sale;
    if (sale.price() >= Money())
      trades_.push_back({sale.date, sale.event, sale.price().value() / disposal.sold()});
  }
  TakePrices(inputs, pending);

  Apply(incomes, pending, [&](const Dated<Income>& income) { Take(income); });
  Flows receipts;
  for (const Dated<Income>& income : income_) {
    if (!income.in_cash) continue;
    if (const double held = QuantityBeforeSales(income.date); held != 0) {
      receipts.push_back({income.date, market.Time(income.date), income.amount.value() / held});
    } else {
      AddOtherReceipt(income.date, income.amount);
    }
  }
  SetFlows(Merged(std::move(receipts)), Date::Max());

  if (const std::optional<double> income = terms().annual_income)
    annual_incomes_.push_back({purchase.date, purchase.event, *income / terms().quantity});
  Apply(outlooks, pending, [&](const Dated<OutlookUpdate>& update) {
    Plan(update);
    if (update.annual_income)
      annual_incomes_.push_back(
          {update.date, update.event, *update.annual_income / QuantityOn(update.date)});
  });
  const auto refuse = [](const auto&) {
    throw BadInput("the lot is not a bond; reverse this event");
  };
  Apply(assessed, pending, refuse);
  Apply(defaults, pending, refuse);
}

std::optional<Lot::Mark> NonDebtLot::MarkOf(const Dated<Price>& price,
                                            std::span<const Solution> /*solved*/) const {
  const double held = RequireHeld(price.date, QuantityBeforeSales(price.date));
  if (!price.quoted) return Mark{price.date, price.event, price.value.value() / held};
  if (price.quoted->kind != Quotation::Kind::kPerUnit)
    throw BadInput("it is no bond; reverse this, and send a unit_price");
  return Mark{price.date, price.event,
              price.quoted->price * SplitFactor(price.date) / kPartsOfAUnit};
}

std::optional<double> NonDebtLot::AnnualIncome(Date date) const {
  const Mark* income = LatestOn(annual_incomes_, date);
  return income != nullptr ? std::optional(income->value) : std::nullopt;
}

const Lot::Mark& NonDebtLot::LastPriced(Date date) const {
  const Mark* trade = LatestOn(trades_, date);
  const Mark* price = PriceOn(date);
  return price != nullptr && price->date >= trade->date ? *price : *trade;
}

// The lot's quantity stays in the units that were bought, so that a split changes no value.
void NonDebtLot::SellAndSplit(const LotEvents& events, std::vector<Pending>& pending) {
  std::optional<double> units;
  const auto sell = [&](const Dated<Sale>& sale) {
    Sell(sale, units);
    if (units) *units -= sale.quantity.value_or(*units);
  };
  std::span sales(events.sales);
  for (const Dated<UnitSplit>& event : events.splits) {
    ApplyBefore(event.date, sales, pending, sell);
    Apply(std::span(&event, 1), pending, [&](const Dated<UnitSplit>& split) {
      if (terms().kind != NonDebtTerms::Kind::kEquity)
        throw BadInput("only shares can be split; reverse this event");
      const double held = RequireHeld(split.date, QuantityBeforeSales(split.date));
      split_factors_.push_back({split.date, split.event, split.quantity / held});
      units = split.quantity;
    });
  }
  Apply(sales, pending, sell);
}

double NonDebtLot::SplitFactor(Date date) const {
  const Mark* split = LatestOn(split_factors_, date);
  return split != nullptr ? split->value : 1;
}

void NonDebtLot::Take(const Dated<Income>& income) {
  if (!income.in_cash && !Is(Classification::kEquityMethod))
    throw BadInput(
        "only a lot under the equity method takes a share of profit; reverse this event");
  // Income is often paid after the sale, to whoever held the lot before.
  if (income.in_cash && income.date > end()) return income_.push_back(income);
  const double amount =
      income.amount.value() / RequireHeld(income.date, QuantityBeforeSales(income.date));
  income_.push_back(income);
  net_assets_.push_back(
      {income.date, income.event, net_assets_.back().value + (income.in_cash ? -amount : amount)});
}

double NonDebtLot::Depreciated(double time) const {
  if (!terms().useful_until) return cost_;
  const double start = market().Time(purchase().date);
  const double end = market().Time(*terms().useful_until);
  const double used = time >= end ? 1 : (time - start) / (end - start);
  return cost_ - used * (cost_ - terms().residual_value.value() / terms().quantity);
}

double NonDebtLot::Carrying(Date date) const {
  return Is(Classification::kFvoci) ? FairValue(date) : BookValue(date, PoolBasis::kBookValue);
}

// Losses beyond the carrying amount are not recognised until profits make them up (IAS 28.38-39).
double NonDebtLot::BookValue(Date date, PoolBasis /*basis*/) const {
  if (Is(Classification::kFvpl)) return FairValue(date);
  return Is(Classification::kEquityMethod) ? std::max(0.0, LatestOn(net_assets_, date)->value)
                                           : Depreciated(market().Time(date));
}

double NonDebtLot::FairValue(Date date) const {
  // Until it is priced, a business is worth its net assets.
  const Mark& last = LastPriced(date);
  return Is(Classification::kEquityMethod) && &last == &trades_.front() ? Carrying(date)
                                                                        : last.value;
}

double NonDebtLot::ForwardValue(Date date, Date /*later*/) const { return FairValue(date); }

// At FVPL it earns the current rates. Otherwise it pays out its net income once a year, and keeps
// its book value (paper 2A of September 2014, paragraph 23).
Runoff NonDebtLot::Projected(Date date, PoolBasis basis, const Curve& forwards) const {
  const double now = market().Time(date);
  const double value = BookValue(date, basis);
  if (Is(Classification::kFvpl) || value == 0) return {{{date, now, value}}, forwards};
  const std::optional<double> income = AnnualIncome(date);
  if (!income) {
    throw BadInput("the annual_income of " + subject() +
                   " is missing, so its pool cannot be projected; send asset_outlook_updated");
  }
  const double net_income =
      std::max(-0.99 * value, *income - (Depreciated(now) - Depreciated(now + 1)));
  const double log_yield = Log(1 + net_income / value);
  Flows flows;
  double last = now;
  for (int year = 1; year <= kProjectedYears; ++year) {
    const Date due = date.PlusMonths(12 * year);
    const double time = market().Time(due);
    const double grown = value * Exp(log_yield * (time - std::exchange(last, time)));
    flows.push_back({due, time, grown - (year == kProjectedYears ? 0 : value)});
  }
  return {std::move(flows), Curve(now, {}).Plus(log_yield)};
}

Flows NonDebtLot::UnsharedGains(PoolBasis basis) const {
  Flows gains;
  if (SharesGains()) return gains;
  const auto add = [&](Date date, double gain) {
    gains.push_back({date, market().Time(date), gain});
  };
  if (basis == PoolBasis::kFairValue || Is(Classification::kFvpl)) {
    std::vector<Mark> all;
    std::ranges::merge(trades_, prices(), std::back_inserter(all), {}, &Mark::date, &Mark::date);
    for (size_t i = 1; i < all.size(); ++i)
      add(all[i].date, QuantityBeforeSales(all[i].date) * (all[i].value - all[i - 1].value));
  }
  for (const Disposal& disposal : disposals()) add(disposal.sale.date, GainOn(disposal, basis));
  return Merged(std::move(gains));
}

// Paper 2A of September 2014, paragraph 36(a).
std::string NonDebtLot::WhyNoBookYield() const {
  if (Is(Classification::kFvoci))
    return "it holds equities at FVOCI, whose gains never reach profit or loss";
  if (!Is(Classification::kCost) || !SharesGains()) return "";
  return "it holds property at cost whose capital gains are shared, and rent leaves those out";
}

void NonDebtLot::Explain(Date date, const Recorder& recorder) const {
  if (date < purchase().date) return;
  recorder.Number("Units held at the end of the day",
                  QuantityOn(date) * SplitFactor(date) / kPartsOfAUnit);
  recorder.Amount("Carrying amount of one unit",
                  Carrying(date) * kPartsOfAUnit / SplitFactor(date));
  if (const Mark* split = LatestOn(split_factors_, date)) recorder.Uses(split->event);
  if (Is(Classification::kFvpl) || Is(Classification::kFvoci)) {
    recorder.Uses(LastPriced(date).event);
    recorder.Text("Last priced on", LastPriced(date).date.ToString());
  }
}

}  // namespace accrete
