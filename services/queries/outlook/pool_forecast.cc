#include "services/queries/outlook/pool_forecast.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "calculators/investments/bond.h"
#include "calculators/investments/non_debt_lot.h"
#include "calculators/math/elementary.h"

namespace accrete {
namespace {

// Shares of the pool. Less cash than the first waits for the month's end. For a shortfall below the
// second, the book's own lots are not sold before the period's.
constexpr double kWorthTrading = 0.01;
constexpr double kWorthSellingLots = 0.05;

constexpr std::string_view kReinvested = "reinvested-";

struct Position {
  std::shared_ptr<const Lot> lot;
  // In the period, by these events.
  double sold = 0;
  // Of one part, once it is paid out at the period's end.
  double income = 0;

  [[nodiscard]] double HeldOn(Date day) const { return std::max(0.0, lot->QuantityOn(day) - sold); }
  [[nodiscard]] const LotId& name() const { return lot->purchase().lot; }
  [[nodiscard]] bool IsReinvested() const { return name().text().starts_with(kReinvested); }
};

class PoolManager {
 public:
  PoolManager(const Standing& standing, const ForwardMarkets& markets, const PoolPlan& plan,
              Date next)
      : standing_(standing),
        markets_(markets),
        plan_(plan),
        next_(next),
        after_(standing.today()),
        through_(standing.through()),
        make_(standing.MakerIn(plan.currency, result_.events)) {
    for (const Flow& flow : plan.paid_in) cash_[flow.date] += flow.amount;
    for (const std::shared_ptr<const Lot>& lot : plan.lots) {
      if (const std::optional<Date> day =
              lot->PlannedSale(std::max({after_, plan.known_to, lot->purchase().date})))
        planned_.emplace(*day, positions_.size());
      positions_.push_back({lot});
      size_ += lot->Booked(after_).value();
    }
  }

  PoolForecast Run() && {
    const Pool* pool = Reinvesting();
    // The projection reinvests what falls due, and repays the insurer nothing.
    if (const Money owed = Money::Round(pool != nullptr ? -pool->history().CashOn(after_) : 0);
        owed > Money()) {
      v1::PoolCashMoved& move = *make_.Add(after_.PlusDays(1)).mutable_pool_cash_moved();
      move.set_pool(plan_.pool.text());
      move.set_amount(make_.Amount(owed));
      cash_[after_.PlusDays(1)] += owed.value();
    }
    for (Date day = after_.PlusDays(1); day <= through_; day = day.PlusDays(1)) {
      const bool ends_month = std::ranges::binary_search(markets_.days(), day);
      if (day == through_ || (ends_month && plan_.prices_units)) Value(day);
      for (auto [sale, end] = planned_.equal_range(day); sale != end; ++sale)
        Sell(positions_[sale->second], 1, day);
      if (pool != nullptr) Trade(*pool, day, ends_month);
    }
    return std::move(result_);
  }

 private:
  // Null if it cannot. Until a pool has had a lot, its assets are taken to be kept elsewhere.
  const Pool* Reinvesting() {
    try {
      const Pool& pool = standing_.PoolOf(plan_.pool, plan_.currency);
      pool.RequireOneCurrency(through_);
      if (!pool.HasHadLotsBy(through_)) return nullptr;
      static_cast<void>(standing_.market().PublicationOn(plan_.curve, through_));
      return &pool;
    } catch (const BadInput&) {
      result_.remarks.emplace_back(
          "A pool that has several currencies, or no curve, does not reinvest", plan_.pool.text());
      return nullptr;
    }
  }

  // Of one part.
  [[nodiscard]] double PriceOf(const Position& position, Date day) const {
    const Lot& lot = *position.lot;
    const Date from = std::max(after_, lot.purchase().date);
    if (const auto* bond = dynamic_cast<const Bond*>(&lot)) {
      const bool at_cost =
          position.IsReinvested() ||
          standing_.market().Latest(bond->terms().curve, lot.PricedOn(from)) == nullptr;
      return at_cost ? lot.BookValue(day, PoolBasis::kAmortisedCost)
                     : lot.ForwardValue(std::max(from, lot.PricedOn(day)), day);
    }
    if (lot.Is(Classification::kEquityMethod)) return lot.FairValue(day);
    const double growth = markets_.Growth(plan_.curve, std::max(from, lot.PricedOn(day)), day);
    return std::max(0.0, lot.FairValue(day) * growth - position.income);
  }

  // All but bonds earn the forward rates, of which any stated income is paid out.
  void Value(Date day) {
    for (Position& position : positions_) {
      const auto* lot = dynamic_cast<const NonDebtLot*>(position.lot.get());
      const double held = lot != nullptr ? lot->QuantityBeforeSales(day) - position.sold : 0;
      if (held <= 0) continue;
      if (day == through_) ReceiveIncome(*lot, position, held);
      if (!lot->Is(Classification::kEquityMethod))
        make_.Price(position.name(), day, held * PriceOf(position, day));
    }
  }

  void ReceiveIncome(const NonDebtLot& lot, Position& position, double held) {
    const std::optional<double> annual = lot.AnnualIncome(through_);
    const bool at_equity = lot.Is(Classification::kEquityMethod);
    if (!annual && (at_equity || lot.Is(Classification::kCost)))
      result_.remarks.emplace_back(
          "No income is forecast for a lot that has no annual_income; add it with --with",
          position.name().text());
    const Market& market = standing_.market();
    const double years = market.Time(through_) - market.Time(std::max(after_, lot.purchase().date));
    position.income =
        std::max(0.0, annual.value_or(0) * years - Sum(Between(lot.receipts(), after_, through_)));
    const Money amount = Money::Round(held * position.income);
    if (amount.zero()) return;
    if (at_equity) {
      v1::BusinessResultReported& result = *make_.Add(through_).mutable_business_result_reported();
      result.set_lot(position.name().text());
      result.set_net_profit(make_.Amount(amount));
    }
    v1::AssetIncomeReceived& received = *make_.Add(through_).mutable_asset_income_received();
    received.set_lot(position.name().text());
    received.set_amount(make_.Amount(amount));
    cash_[through_] += amount.value();
  }

  void Trade(const Pool& pool, Date day, bool ends_month) {
    const auto idle = [&] {
      for (; !cash_.empty() && cash_.begin()->first <= day; cash_.erase(cash_.begin()))
        so_far_ += cash_.begin()->second;
      return pool.history().CashOn(day) + so_far_;
    };
    if (!pool.HasHadLotsBy(day) || (!ends_month && std::abs(idle()) < kWorthTrading * size_))
      return;
    if (idle() <= -1) Raise(-idle(), true, day);
    if (idle() <= -1 && day >= plan_.known_to &&
        (day == through_ || -idle() >= kWorthSellingLots * size_))
      Raise(-idle(), false, day);
    if (idle() >= 1 && standing_.market().Latest(plan_.curve, day) != nullptr)
      Buy(Money::Round(std::floor(idle() + 1e-3)), day, pool.StrategyOn(day));
  }

  // Pro rata, from what was reinvested or from the rest.
  void Raise(double amount, bool reinvested, Date day) {
    double value = 0;
    std::vector<Position*> sellable;
    for (Position& position : positions_) {
      if (position.IsReinvested() != reinvested || position.HeldOn(day) == 0) continue;
      value += position.HeldOn(day) * PriceOf(position, day);
      sellable.push_back(&position);
    }
    if (value < 1) return;
    for (Position* position : sellable) Sell(*position, std::min(1.0, amount / value), day);
  }

  void Sell(Position& position, double share, Date day) {
    const Lot& lot = *position.lot;
    const double held = position.HeldOn(day);
    const double quantity = std::min(held, std::ceil(share * held));
    if (quantity == 0) return;
    const Money value = Money::Round(quantity * PriceOf(position, day));
    v1::AssetSold& sale = *make_.Add(day).mutable_asset_sold();
    sale.set_lot(position.name().text());
    Money coupon_kept;
    if (const auto* bond = dynamic_cast<const Bond*>(&lot)) {
      const Payment& next = *std::ranges::upper_bound(bond->payments(), day, {}, &Payment::date);
      if (bond->terms().IsExCoupon(day, next.date))
        coupon_kept = Money::Round(quantity * next.interest);
      if (quantity < held) sale.set_face(make_.Amount(Money::Round(quantity)));
    } else if (quantity < held) {
      sale.set_units(
          std::max(1.0, quantity * dynamic_cast<const NonDebtLot&>(lot).SplitFactor(day)) /
          kPartsOfAUnit);
    }
    sale.set_proceeds(make_.Amount(value - coupon_kept));
    position.sold += quantity;
    size_ -= value.value();
    cash_[day] += value.value();
    for (const Flow& flow : Between(lot.receipts(), day, through_))
      cash_[flow.date] -= quantity * flow.amount;
  }

  // Without a strategy it is a deposit up to the next close.
  void Buy(Money cost, Date day, const Strategy* strategy) {
    const Market& market = standing_.market();
    Date maturity = day == through_ ? next_ : through_;
    if (strategy != nullptr)
      maturity = day.PlusMonths(static_cast<int>(std::lround(12 * strategy->term_years)));
    const double now = market.Time(day);
    const double years = market.Time(maturity) - now;
    const double forward = years > 0 ? markets_.On(plan_.curve, day).Rate(now, now + years) : 0;
    const double yield = std::max(-0.99, forward + (strategy != nullptr ? strategy->spread : 0));
    const Money face = std::max(Money(1), Money::Round(cost.value() * Exp(years * Log(1 + yield))));
    const LotId name(fmt::format("{}{:.150}-{}-{}", kReinvested, plan_.pool.text(), day.ToString(),
                                 standing_.known().commit));

    v1::AssetBought& bought = *make_.Add(day).mutable_asset_bought();
    bought.set_pool(plan_.pool.text());
    bought.set_lot(name.text());
    bought.set_classification(v1::AssetBought::AMORTISED_COST);
    bought.set_cost(make_.Amount(cost));
    bought.mutable_bond()->set_face(make_.Amount(face));
    bought.mutable_bond()->set_maturity(maturity.ToString());
    bought.mutable_bond()->set_curve(plan_.curve.text());
    LotEvents events{.lot = name};
    events.Add(Dated<Purchase>{{name, plan_.pool, Classification::kAmortisedCost, cost,
                                BondTerms{face, maturity, plan_.curve}},
                               day,
                               {},
                               plan_.currency});
    if (auto lot = LoadLot({events}, market).lot) positions_.push_back({std::move(lot)});
    size_ += cost.value();
    cash_[day] -= cost.value();
    cash_[maturity] += face.value();
  }

  const Standing& standing_;
  const ForwardMarkets& markets_;
  const PoolPlan& plan_;
  Date next_;
  Date after_;
  Date through_;
  PoolForecast result_;
  EventMaker make_;
  std::vector<Position> positions_;
  // The places of those that are to be sold, by day.
  std::multimap<Date, size_t> planned_;
  // What these events add to the pool's cash: so far, and on the days to come.
  double so_far_ = 0;
  std::map<Date, double> cash_;
  // Roughly what it has invested.
  double size_ = 0;
};

}  // namespace

PoolForecast ForecastPool(const Standing& standing, const ForwardMarkets& markets,
                          const PoolPlan& plan, Date next) {
  return PoolManager(standing, markets, plan, next).Run();
}

}  // namespace accrete
