#include "calculators/investments/spread_gains.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace accrete {
namespace {

constexpr double kUsualLimit = 1.0 / 3;

// By day: the changes in the cost of the lots that are held, and the sizes of the bonds' gains.
std::pair<Flows, Flows> CostsAndGains(const Lots& lots) {
  Flows costs;
  Flows gains;
  for (const auto& lot : lots) {
    const Dated<Purchase>& purchase = lot->purchase();
    const double unit_cost = purchase.cost.value() / lot->QuantityBeforeSales(purchase.date);
    double left = purchase.cost.value();
    costs.push_back({purchase.date, 0, left});
    for (const Lot::Disposal& disposal : lot->disposals()) {
      const Date date = disposal.sale.date;
      const double kept = disposal.after * unit_cost;
      costs.push_back({date, 0, kept - std::exchange(left, kept)});
      if (SpreadsGain(*lot, date))
        gains.push_back({date, 0, std::abs(lot->GainOn(disposal, PoolBasis::kAmortisedCost))});
    }
    costs.push_back({lot->end(), 0, -left});
  }
  return {Merged(std::move(costs)), Merged(std::move(gains))};
}

}  // namespace

double ShareOfGainsKept(double gains, double size, double taken_out) {
  gains = std::abs(gains);
  size = std::max(0.0, size);
  if (taken_out <= 0 || gains <= kUsualLimit * size) return 1;
  return std::max(kUsualLimit * size / gains, size / (size + taken_out));
}

std::vector<SpreadGains::Sold> SpreadGains::On(Date date, std::span<const Release> releases) const {
  std::vector<Sold> running;
  for (const auto& lot : lots_) {
    if (!lot->IsBond() || std::get<BondTerms>(lot->purchase().instrument).maturity <= date)
      continue;
    for (const Lot::Disposal& disposal : lot->disposals()) {
      if (disposal.sale.date > date) break;
      const std::optional<SpreadGain>& gain =
          gains_.Get(&disposal, [&] { return SpreadGain::Of(*lot, disposal, market_); });
      if (!gain) continue;
      double quantity = disposal.sold();
      for (const Release& release : releases)
        quantity *= release.date >= disposal.sale.date && release.date <= date ? release.kept : 1;
      running.push_back({quantity, *gain});
    }
  }
  return running;
}

// The size goes by cost, so that no lot is valued. A gain less than doubles in a year, so those of
// a pool that is far from the limit are valued once a year at most.
std::vector<SpreadGains::Release> SpreadGains::Releases(std::span<const Flow> cash,
                                                        std::span<const Flow> moved) const {
  constexpr int kYear = 366;
  const auto [costs, gains] = CostsAndGains(lots_);
  std::vector<Release> releases;
  Date last = Date::Min();
  Date valued_on = Date::Min();
  double cost = 0;
  // The sum of their sizes on that day, and of those since.
  double at_most = 0;
  for (const Flow& day : moved) {
    cost += Sum(Between(costs, last, day.date));
    at_most += Sum(Between(gains, std::exchange(last, day.date), day.date));
    if (day.amount >= 0 || at_most == 0) continue;
    const std::span<const Flow> so_far = Between(cash, Date::Min(), day.date);
    const double size = cost + (so_far.empty() ? 0 : std::max(0.0, so_far.back().amount));
    if (day.date <= valued_on.PlusDays(kYear) && 2 * at_most <= kUsualLimit * size) continue;
    double net = 0;
    at_most = 0;
    valued_on = day.date;
    for (const auto& [quantity, gain] : On(day.date, releases)) {
      const double value = quantity * gain.ValueOn(day.date, day.time);
      net += value;
      at_most += std::abs(value);
    }
    const double kept = ShareOfGainsKept(net, size, -day.amount);
    if (kept < 1) releases.push_back({day.date, kept, (kept - 1) * net});
  }
  return releases;
}

}  // namespace accrete
