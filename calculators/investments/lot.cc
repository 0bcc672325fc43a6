#include "calculators/investments/lot.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace accrete {

Lot::Lot(Dated<Purchase> purchase, double quantity, const LotInputs& inputs, const Market& market)
    : market_(market),
      purchase_(std::move(purchase)),
      quantity_(quantity),
      priced_after_(inputs.priced_after),
      earlier_prices_(inputs.earlier_prices) {
  if (!purchase_.currency.empty())
    static_cast<void>(market.RateOn(purchase_.currency, purchase_.date));
}

Date Lot::end() const {
  const bool sold_out = !disposals_.empty() && disposals_.back().after == 0;
  return sold_out ? disposals_.back().sale.date : repaid_on_;
}

Date Lot::settled_on() const {
  Date last = end();
  for (const Disposal& disposal : disposals_) last = std::max(last, disposal.coupon_due);
  return last;
}

bool Lot::SharesGains() const {
  return IsBond() || !std::get<NonDebtTerms>(purchase_.instrument).only_rent_shared;
}

double Lot::QuantityOn(Date date) const {
  if (date < purchase_.date || date >= repaid_on_) return 0;
  double quantity = quantity_;
  for (const Disposal& disposal : disposals_) {
    if (disposal.sale.date <= date) quantity = disposal.after;
  }
  return quantity;
}

double Lot::QuantityBeforeSales(Date date) const {
  return date == purchase_.date ? quantity_ : QuantityOn(date.PlusDays(-1));
}

std::optional<Date> Lot::PlannedSale(Date date) const {
  const Dated<OutlookUpdate>* plan = LatestOn(plans_, date);
  if (plan == nullptr || plan->planned_sale <= date || plan->planned_sale == Date::Max())
    return std::nullopt;
  return plan->planned_sale;
}

Money Lot::Booked(Date date) const {
  const double quantity = QuantityOn(date);
  return quantity == 0 ? Money() : Money::Round(quantity * BookValue(date, PoolBasis::kBookValue));
}

double Lot::RequireHeld(Date date, double quantity) {
  if (quantity != 0) return quantity;
  throw BadInput(fmt::format("none of the lot is held on {}; check the date and the lot's trades",
                             date.ToString()));
}

Lot::Disposal& Lot::Sell(const Dated<Sale>& sale, std::optional<double> units_held) {
  const double held = RequireHeld(sale.date, QuantityOn(sale.date));
  const bool bond = IsBond();
  if (sale.quantity && sale.by_face != bond) {
    throw BadInput(
        fmt::format("this lot is sold by its {}; reverse the sale, and send it with that",
                    bond ? "face" : "units"));
  }
  double sold = sale.quantity.value_or(held);
  if (units_held && sale.quantity) sold = held * (sold / *units_held);
  if (sold > held) {
    throw BadInput(fmt::format("it sells {:.6g} times the {} held; check the lot's trades",
                               sold / held, bond ? "face that is" : "units that are"));
  }
  return disposals_.emplace_back(Disposal{sale, held, held - sold});
}

void Lot::TakePrices(const LotInputs& inputs, std::vector<Pending>& pending) {
  prices_.reserve(inputs.events.prices.size());
  for (const Dated<Price>& price : inputs.events.prices) {
    // A security goes on being priced after its lots are gone.
    if (price.quoted && QuantityBeforeSales(price.date) == 0) continue;
    Apply(std::span(&price, 1), pending, [&](const Dated<Price>& item) {
      if (const std::optional<Mark> mark = MarkOf(item, inputs.solved)) prices_.push_back(*mark);
    });
  }
}

const Lot::Mark* Lot::PriceOn(Date date) const {
  const Mark* latest = LatestOn(prices_, date);
  const Date through = std::min(date, priced_after_);
  if (latest != nullptr || through < purchase_.date) return latest;
  const std::optional<Mark>& fetched = fetched_.Get(through, [&] {
    std::optional<Mark> found;
    std::vector<Pending> passed_over;
    earlier_prices_(through, [&](const Dated<Price>& price) {
      Apply(std::span(&price, 1), passed_over, [&](const auto& item) { found = MarkOf(item, {}); });
      return !found;
    });
    return found;
  });
  return fetched ? &*fetched : nullptr;
}

void Lot::AddOtherReceipt(Date date, Money amount) {
  MergeInto(other_receipts_, Flows{{date, market_.Time(date), amount.value()}});
}

void Lot::Plan(const Dated<OutlookUpdate>& update) {
  RequireHeld(update.date, QuantityOn(update.date));
  if (update.planned_sale) plans_.push_back(update);
}

void Lot::SetFlows(Flows receipts, Date repaid_on) {
  receipts_ = std::move(receipts);
  repaid_on_ = repaid_on;
}

}  // namespace accrete
