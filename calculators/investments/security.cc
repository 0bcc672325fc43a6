#include "calculators/investments/security.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <tuple>

#include "calculators/apportion.h"
#include "ledger/base/error.h"

namespace accrete {
namespace {

// What a lot has left to sell, in the face or the units that a sale would state.
class Stock {
 public:
  explicit Stock(const LotEvents& events)
      : purchase_(&events.purchases.front()),
        bond_(std::get_if<BondTerms>(&purchase_->instrument)),
        sales_(events.sales),
        splits_(events.splits),
        defaults_(events.defaults),
        repaid_on_(bond_ != nullptr ? bond_->maturity : Date::Max()),
        held_(bond_ != nullptr ? bond_->face.value()
                               : std::get<NonDebtTerms>(purchase_->instrument).quantity) {}

  [[nodiscard]] const Dated<Purchase>& purchase() const { return *purchase_; }
  [[nodiscard]] bool is_bond() const { return bond_ != nullptr; }

  // After its own sales of the day. The days must not fall.
  double On(Date date) {
    for (; !sales_.empty() && sales_.front().date <= date; sales_ = sales_.subspan(1)) {
      const Dated<Sale>& sale = sales_.front();
      PassTo(sale.date);
      const bool fits =
          sale.currency == purchase_->currency && (!sale.quantity || sale.by_face == is_bond());
      const double sold = sale.quantity.value_or(held_);
      if (fits && sold <= HeldOn(sale.date)) Take(sold);
    }
    PassTo(date);
    return HeldOn(date);
  }
  void Take(double quantity) { held_ -= quantity; }

 private:
  [[nodiscard]] double HeldOn(Date date) const {
    return date >= purchase_->date && date < repaid_on_ ? held_ : 0;
  }

  void PassTo(Date date) {
    for (; !splits_.empty() && splits_.front().date <= date; splits_ = splits_.subspan(1)) {
      if (!is_bond() && HeldOn(splits_.front().date) > 0) held_ = splits_.front().quantity;
    }
    for (; !defaults_.empty() && defaults_.front().date <= date; defaults_ = defaults_.subspan(1)) {
      const Dated<Default>& event = defaults_.front();
      if (is_bond() && event.currency == purchase_->currency && HeldOn(event.date.PlusDays(-1)) > 0)
        repaid_on_ = event.recoveries.back().date;
    }
  }

  const Dated<Purchase>* purchase_;
  const BondTerms* bond_;
  // Those that it has not passed.
  std::span<const Dated<Sale>> sales_;
  std::span<const Dated<UnitSplit>> splits_;
  std::span<const Dated<Default>> defaults_;
  Date repaid_on_;
  double held_;
};

void RequireToFit(const Dated<SecuritySale>& sale, const Stock& lot, const Stock& first) {
  if (lot.purchase().pool != first.purchase().pool) {
    throw BadInput(
        fmt::format("the pools {} and {} both hold it; reverse the sale, and send it with its pool",
                    first.purchase().pool.text(), lot.purchase().pool.text()));
  }
  if (lot.purchase().currency != sale.currency)
    throw BadInput(OtherCurrency(lot.purchase().currency));
  if (lot.is_bond() != first.is_bond())
    throw BadInput("its lots are bonds and shares; check the security of each purchase");
  if (sale.whole.quantity && sale.whole.by_face != lot.is_bond()) {
    throw BadInput(fmt::format("it is sold by its {}; reverse the sale, and send it with that",
                               lot.is_bond() ? "face" : "units"));
  }
}

std::vector<double> QuantitiesTaken(const SecuritySale& sale, std::vector<double> held) {
  const double all = std::accumulate(held.begin(), held.end(), 0.0);
  double left = sale.whole.quantity.value_or(all);
  if (left > all) {
    throw BadInput(
        fmt::format("it sells {:.6g} times what is held; check the security's trades", left / all));
  }
  if (left == all) return held;
  const std::vector<Money> shares =
      sale.pro_rata ? Apportion(Money::Round(left), held) : std::vector<Money>();
  for (size_t i = 0; i < held.size(); ++i) {
    held[i] = std::min(held[i], sale.pro_rata ? shares[i].value() : left);
    left -= held[i];
  }
  return held;
}

void Divide(const Dated<SecuritySale>& sale, std::span<Stock> queue, SalesByLot& result) {
  std::vector<Stock*> lots;
  std::vector<double> held;
  for (Stock& lot : queue) {
    const double quantity = lot.On(sale.date);
    if (quantity == 0 || (!sale.pool.empty() && lot.purchase().pool != sale.pool)) continue;
    lots.push_back(&lot);
    held.push_back(quantity);
    RequireToFit(sale, lot, *lots.front());
  }
  if (lots.empty()) {
    throw BadInput(fmt::format("no lot of it is held{} on {}; check its name and its trades",
                               sale.pool.empty() ? "" : " in pool " + sale.pool.text(),
                               sale.date.ToString()));
  }
  const std::vector<double> taken = QuantitiesTaken(sale, held);
  const std::vector<Money> prices = Apportion(sale.whole.price(), taken);
  const std::vector<Money> costs = Apportion(sale.whole.transaction_costs, taken);
  for (size_t i = 0; i < lots.size(); ++i) {
    if (taken[i] == 0) continue;
    const LotId& lot = lots[i]->purchase().lot;
    lots[i]->Take(taken[i]);
    result.sales[lot].push_back(
        {{lot, prices[i] - costs[i], taken[i] < held[i] ? std::optional(taken[i]) : std::nullopt,
          lots[i]->is_bond(), costs[i], true},
         sale.date,
         sale.event,
         sale.currency});
  }
}

}  // namespace

SalesByLot DivideSales(std::span<const Dated<SecuritySale>> sales,
                       std::span<const LotEvents> lots) {
  std::vector<Stock> queue(lots.begin(), lots.end());
  std::ranges::sort(queue, {}, [](const Stock& lot) {
    return std::tie(lot.purchase().date, lot.purchase().lot);
  });
  SalesByLot result;
  for (const Dated<SecuritySale>& sale : sales) {
    try {
      Divide(sale, queue, result);
    } catch (const BadInput& cannot) {
      result.pending.push_back(
          {sale.event, sale.date, "security " + sale.security.text(), cannot.what()});
    }
  }
  return result;
}

}  // namespace accrete
