// Shocks to curves, spreads, prices and exchange rates.
#include <fmt/core.h>

#include <algorithm>

#include "calculators/contracts/prospects.h"
#include "calculators/investments/bond.h"
#include "calculators/investments/non_debt_lot.h"
#include "ledger/base/parallel.h"
#include "services/queries/outlook/shocks.h"

namespace accrete {
namespace {

// The market once every curve is published again on a day, with a shift in its spot rates.
class ShiftedMarket final : public Market {
 public:
  ShiftedMarket(const Standing& standing, double shift)
      : Market(standing.known().terms.day_count), base_(standing.market()), day_(standing.today()) {
    for (const std::string& name : standing.Names(Subject::Kind::kCurve)) {
      const Publication* latest = base_.Latest(CurveId(name), day_);
      if (latest == nullptr) continue;
      std::vector<SpotRate> rates = latest->rates;
      for (SpotRate& point : rates) point.rate = std::max(-0.99, point.rate + shift);
      curves_.emplace(name, Publication{latest->event, std::move(rates)});
    }
  }

  [[nodiscard]] const std::map<CurveId, Publication>& curves() const { return curves_; }

  // Nothing asks it about a later publication.
  [[nodiscard]] const Publication* Latest(const CurveId& curve, Date date) const override {
    return date >= day_ && curves_.contains(curve) ? &curves_.at(curve) : base_.Latest(curve, date);
  }
  [[nodiscard]] std::optional<Date> NextPublication(const CurveId& curve,
                                                    Date after) const override {
    return base_.NextPublication(curve, after);
  }
  [[nodiscard]] std::optional<ExchangeRate> LatestRate(const std::string& currency,
                                                       Date date) const override {
    return base_.LatestRate(currency, date);
  }
  [[nodiscard]] std::optional<IndexLevel> LatestLevel(const IndexId& index,
                                                      Date date) const override {
    return base_.LatestLevel(index, date);
  }

 private:
  const Market& base_;
  Date day_;
  std::map<CurveId, Publication> curves_;
};

// Prices each lot that is held at the end of the day, for which `value_of` gives that of one part.
void Reprice(Standing& standing, MadeEvents& events,
             const std::function<std::optional<double>(const Lot&)>& value_of) {
  const Date today = standing.today();
  const Lots& lots = standing.lots();
  std::vector<std::optional<double>> values(lots.size());
  InRanges(lots.size(), 64, [&](size_t first, size_t end) {
    for (size_t i = first; i < end; ++i) {
      if (lots[i]->QuantityOn(today) != 0) values[i] = value_of(*lots[i]);
    }
  });
  for (size_t i = 0; i < lots.size(); ++i) {
    if (!values[i]) continue;
    const Dated<Purchase>& purchase = lots[i]->purchase();
    const double value = *values[i] * lots[i]->QuantityBeforeSales(today);
    // A bond cannot be priced at nothing.
    if (lots[i]->IsBond() && value < 1) continue;
    standing.MakerIn(purchase.currency, events).Price(purchase.lot, today, value);
  }
}

// Null unless it is a bond whose value depends on a curve.
const Bond* BondOnCurve(const Lot& lot, const Standing& standing) {
  const auto* bond = dynamic_cast<const Bond*>(&lot);
  if (bond == nullptr || bond->terms().curve.empty()) return nullptr;
  const Market& market = standing.market();
  const bool valued =
      market.Latest(bond->terms().curve, bond->PricedOn(standing.today())) != nullptr;
  return valued && market.Time(bond->end()) > market.Time(standing.today()) ? bond : nullptr;
}

// A price of that day would imply another spread over the new curve, and so is replaced.
void ShiftRates(double shift, Standing& standing, MadeEvents& events) {
  const Date today = standing.today();
  const ShiftedMarket shifted(standing, shift);
  for (const auto& [curve, published] : shifted.curves())
    standing.MakerIn("", events).PublishCurve(curve, today, published.rates);
  Reprice(standing, events, [&](const Lot& lot) -> std::optional<double> {
    const Bond* bond = BondOnCurve(lot, standing);
    if (bond == nullptr || bond->PricedOn(today) != today) return std::nullopt;
    const double spread = bond->SpreadOn(today);
    if (bond->terms().index.empty()) return bond->ValueAtSpread(shifted, today, spread);
    // A coupon may be fixed on that day.
    const auto again = standing.LotOn(shifted, lot.purchase().lot);
    return (again ? dynamic_cast<const Bond&>(*again) : *bond)
        .ValueAtSpread(shifted, today, spread);
  });
}

void MovePrices(const Shock& shock, Standing& standing, MadeEvents& events) {
  const Date today = standing.today();
  const bool property = shock.kind == Shock::Kind::kProperty;
  Reprice(standing, events, [&](const Lot& lot) -> std::optional<double> {
    const auto* other = dynamic_cast<const NonDebtLot*>(&lot);
    if (other == nullptr || (other->terms().kind == NonDebtTerms::Kind::kProperty) != property)
      return std::nullopt;
    return lot.FairValue(today) * (1 + shock.size);
  });
  if (property) return;
  for (const std::string& name : standing.Names(Subject::Kind::kIndex)) {
    if (const auto level = standing.market().LatestLevel(IndexId(name), today))
      standing.MakerIn("", events)
          .PublishIndex(IndexId(name), today, level->level * std::max(1e-6, 1 + shock.size));
  }
}

void MoveExchangeRate(const Shock& shock, const Standing& standing, MadeEvents& events) {
  const Date today = standing.today();
  if (shock.currency == standing.known().terms.currency.code())
    throw BadInput(
        fmt::format("the shock {} names the book's own currency; name a foreign one", shock.name));
  const std::optional<ExchangeRate> latest = standing.market().LatestRate(shock.currency, today);
  if (!latest) {
    throw BadInput(
        fmt::format("the shock {} has no rate to move: none is published for {} on or before {}; "
                    "check the currency",
                    shock.name, shock.currency, today.ToString()));
  }
  v1::ExchangeRatePublished rate =
      standing.known().events.Get(latest->event).exchange_rate_published();
  rate.set_rate(rate.rate() * (1 + shock.size));
  // That of an earlier day still counts, if it did.
  if (latest->date != today) rate.clear_average();
  *standing.MakerIn("", events).Add(today).mutable_exchange_rate_published() = rate;
}

}  // namespace

MadeEvents ShockMarkets(const Shock& shock, Standing& standing) {
  using enum Shock::Kind;
  MadeEvents events;
  if (shock.kind == kRates) ShiftRates(shock.size, standing, events);
  if (shock.kind == kEquities || shock.kind == kProperty) MovePrices(shock, standing, events);
  if (shock.kind == kCurrency) MoveExchangeRate(shock, standing, events);
  if (shock.kind != kSpreads) return events;
  const Date today = standing.today();
  Reprice(standing, events, [&](const Lot& lot) -> std::optional<double> {
    const Bond* bond = BondOnCurve(lot, standing);
    if (bond == nullptr) return std::nullopt;
    return bond->ValueAtSpread(standing.market(), today, bond->SpreadOn(today) + shock.size);
  });
  return events;
}

GroupEffect ReachOfMarkets(const Shock& shock, const Group& group, const GroupState& state) {
  const Dated<Recognition>& terms = group.terms;
  const Date today = state.past_through;
  GroupEffect effect{.reached = shock.kind == Shock::Kind::kRates || terms.DependsOnPool() ||
                                (terms.account && !terms.account->index.empty())};
  if (today >= group.AsOf(today).last_day_of_cover()) return effect;
  const auto any_dependent = [&] {
    return std::ranges::any_of(EstimatesStanding(group, state).series, &Series::asset_dependent);
  };
  const auto* scenarios = LatestOn(group.events.scenario_updates, today);
  if (group.Is(Model::kVariableFee) && !terms.HoldsItems()) {
    effect.missed = "a return on underlying items that is fed in";
  } else if (!state.time_value.booked.zero() || any_dependent()) {
    effect.missed = "a time value or asset-dependent estimates that are fed in";
  } else if (terms.account &&
             !(scenarios != nullptr ? scenarios->scenarios : terms.account->scenarios).empty()) {
    effect.missed = "scenarios of returns that are fed in";
  }
  return effect;
}

}  // namespace accrete
