// A holding of one asset: how much of it is held, and what a pool needs to know of any kind.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "calculators/investments/events.h"
#include "calculators/investments/pool_basis.h"
#include "calculators/investments/runoff.h"
#include "ledger/base/error.h"

namespace accrete {

// A rate or a spread that was solved for. It stands until anything dated up to its day changes.
struct Solution {
  Date date;
  EventRef event;
  // Otherwise it is the spread over the lot's curve.
  bool effective_rate = false;
  double value = 0;

  static auto Fields(auto& self) {
    return std::tie(self.date, self.event, self.effective_rate, self.value);
  }
};

struct LotInputs {
  // Visits the prices dated up to a day, the latest first, while `visit` returns true.
  using EarlierPrices =
      std::function<void(Date through, const std::function<bool(const Dated<Price>&)>& visit)>;

  const LotEvents& events;
  // The prices dated up to here are not among the events, and are fetched if they are needed.
  Date priced_after = Date::Min();
  EarlierPrices earlier_prices;
  std::span<const Solution> solved;
};

// A lot's values follow from its events alone. Values and holdings "on" a date are those at the end
// of that day.
class Lot {
 public:
  struct Disposal {
    Dated<Sale> sale;
    double before = 0;
    double after = 0;
    // The coupon that stays with the seller, if any, and its date.
    Money coupon_kept;
    Date coupon_due = Date::Min();

    [[nodiscard]] double sold() const { return before - after; }
    // All that the sale brings. A pool counts it as cash of that day.
    [[nodiscard]] Money value() const { return sale.proceeds + coupon_kept; }
  };

  virtual ~Lot() = default;

  [[nodiscard]] const Dated<Purchase>& purchase() const { return purchase_; }
  [[nodiscard]] const std::vector<Disposal>& disposals() const { return disposals_; }
  [[nodiscard]] bool Is(Classification kind) const { return purchase_.classification == kind; }
  [[nodiscard]] bool IsBond() const {
    return std::holds_alternative<BondTerms>(purchase_.instrument);
  }
  // False for property of which policyholders share only the rent. That must have all its prices.
  [[nodiscard]] bool SharesGains() const;
  [[nodiscard]] std::string subject() const { return "lot " + purchase_.lot.text(); }
  // The day on which the last of it is sold or repaid. Date::Max() if there is none.
  [[nodiscard]] Date end() const;
  // The same, or the later day of a coupon that it kept.
  [[nodiscard]] Date settled_on() const;
  [[nodiscard]] double QuantityOn(Date date) const;
  // What is entitled to that day's cash, and what its price is for.
  [[nodiscard]] double QuantityBeforeSales(Date date) const;
  // As planned on a date, if it lies ahead.
  [[nodiscard]] std::optional<Date> PlannedSale(Date date) const;

  // By date: cash that goes with no quantity, such as a dividend after the last sale.
  [[nodiscard]] const Flows& other_receipts() const { return other_receipts_; }

  // These are for one part of the quantity. A book value is net of expected credit losses.
  [[nodiscard]] const Flows& receipts() const { return receipts_; }
  [[nodiscard]] virtual double BookValue(Date date, PoolBasis basis) const = 0;
  // Throws BadInput for a bond without a published curve.
  [[nodiscard]] virtual double FairValue(Date date) const = 0;
  [[nodiscard]] double Value(Date date, PoolBasis basis) const {
    return basis == PoolBasis::kFairValue ? FairValue(date) : BookValue(date, basis);
  }
  [[nodiscard]] double GainOn(const Disposal& disposal, PoolBasis basis) const {
    return disposal.value().value() - disposal.sold() * Value(disposal.sale.date, basis);
  }
  // The flows expected after a date, on a curve that gives their book value.
  [[nodiscard]] virtual Runoff Projected(Date date, PoolBasis basis,
                                         const Curve& forwards) const = 0;
  // The fair value that the market of one date implies for a later one.
  [[nodiscard]] virtual double ForwardValue(Date date, Date later) const = 0;

  // The day of the price or the trade that its fair value rests on.
  [[nodiscard]] virtual Date PricedOn(Date date) const = 0;

  // The book value of all that is held, rounded as the journal has it.
  [[nodiscard]] virtual Money Booked(Date date) const;
  // By date, for all that is held: the gains that policyholders do not share, as a basis has them.
  [[nodiscard]] virtual Flows UnsharedGains(PoolBasis /*basis*/) const { return {}; }
  // Why it has no book yield. Empty if it has one.
  [[nodiscard]] virtual std::string WhyNoBookYield() const { return ""; }
  // Those of its events, to spare the next load from solving again.
  [[nodiscard]] virtual std::vector<Solution> Solutions() const { return {}; }
  // Shows how the values are reached.
  virtual void Explain(Date date, const Recorder& recorder) const = 0;

 protected:
  // An amount for one part, from a date on.
  struct Mark {
    Date date;
    EventRef event;
    double value = 0;
    // Over a bond's curve, if the value implies one. At amortised cost it is not kept.
    std::optional<double> spread;
  };

  // `market` must outlive the lot.
  Lot(Dated<Purchase> purchase, double quantity, const LotInputs& inputs, const Market& market);

  // Nothing for a price that values nothing. Throws BadInput for one that cannot apply.
  [[nodiscard]] virtual std::optional<Mark> MarkOf(const Dated<Price>& price,
                                                   std::span<const Solution> solved) const = 0;
  // Once the quantities are known.
  void TakePrices(const LotInputs& inputs, std::vector<Pending>& pending);
  // Those among its events that apply.
  [[nodiscard]] const std::vector<Mark>& prices() const { return prices_; }
  // The latest of all that apply, or null.
  [[nodiscard]] const Mark* PriceOn(Date date) const;

  // Calls `apply` for each event. Those for which it throws BadInput become pending.
  void Apply(const auto& events, std::vector<Pending>& pending, auto apply) const {
    for (const auto& item : events) {
      try {
        // A split has no amounts, so it may name its lot's currency or leave that out.
        if (item.currency != purchase_.currency &&
            !std::is_same_v<decltype(item), const Dated<UnitSplit>&>)
          throw BadInput(OtherCurrency(purchase_.currency));
        apply(item);
      } catch (const BadInput& cannot) {
        pending.push_back({item.event, item.date, subject(), cannot.what()});
      }
    }
  }
  // Calls `apply` for the next of `events`, as far as they are dated before a day.
  template <typename T>
  void ApplyBefore(Date day, std::span<const Dated<T>>& events, std::vector<Pending>& pending,
                   auto apply) {
    for (; !events.empty() && events.front().date < day; events = events.subspan(1))
      Apply(events.first(1), pending, apply);
  }
  // Returns `quantity`, and throws BadInput if it is zero.
  static double RequireHeld(Date date, double quantity);
  // After a split, `units_held` is the holding in the units of the sale.
  Disposal& Sell(const Dated<Sale>& sale, std::optional<double> units_held = std::nullopt);
  void AddOtherReceipt(Date date, Money amount);
  void Plan(const Dated<OutlookUpdate>& update);
  void SetFlows(Flows receipts, Date repaid_on);

  [[nodiscard]] const Market& market() const { return market_; }

 private:
  const Market& market_;
  Dated<Purchase> purchase_;
  double quantity_;
  Flows receipts_;
  Flows other_receipts_;
  Date repaid_on_ = Date::Max();
  std::vector<Disposal> disposals_;
  std::vector<Dated<OutlookUpdate>> plans_;
  std::vector<Mark> prices_;
  Date priced_after_;
  LotInputs::EarlierPrices earlier_prices_;
  Cache<Date, std::optional<Mark>> fetched_;
};

using Lots = std::vector<std::shared_ptr<const Lot>>;

struct LoadedLot {
  // Null unless a purchase applied.
  std::shared_ptr<const Lot> lot;
  // The events that cannot apply.
  std::vector<Pending> pending;
};

LoadedLot LoadLot(const LotInputs& inputs, const Market& market);

// The last of a list by date that is dated on or before `date`, or null.
template <typename T>
const T* LatestOn(const std::vector<T>& list, Date date) {
  const auto next =
      std::ranges::partition_point(list, [&](const T& item) { return item.date <= date; });
  return next == list.begin() ? nullptr : &*(next - 1);
}

}  // namespace accrete
