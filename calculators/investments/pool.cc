#include "calculators/investments/pool.h"

#include <algorithm>
#include <utility>

#include "calculators/math/elementary.h"

namespace accrete {

Pool::Pool(std::vector<Lot> lots, NetFlows net_flows, const Market& market)
    : lots_(std::move(lots)), net_flows_(std::move(net_flows)), market_(market) {
  std::erase_if(lots_, [](const Lot& lot) { return !lot.bought(); });
  for (const Lot& lot : lots_) {
    changes_.push_back(lot.purchase().date);
    for (const Lot::Disposal& disposal : lot.disposals()) changes_.push_back(disposal.sale.date);
    for (const Flow& flow : Between(lot.at_amortised_cost().flows(), Date::Min(), lot.end())) {
      changes_.push_back(flow.date);
    }
  }
  std::ranges::sort(changes_);
  changes_.erase(std::unique(changes_.begin(), changes_.end()), changes_.end());
}

double Pool::PastLogGrowth(Date from, Date to, const CurveId& curve) const {
  double log_growth = 0;
  while (from < to) {
    const auto change = std::upper_bound(changes_.begin(), changes_.end(), from);
    const Date until = change == changes_.end() ? to : std::min(to, *change);
    const auto key = std::tuple(from, until, curve);
    if (!past_.contains(key)) past_.emplace(key, LogGrowthUnchanged(from, until, curve));
    log_growth += past_.at(key);
    from = until;
  }
  return log_growth;
}

double Pool::LogGrowthUnchanged(Date from, Date to, const CurveId& curve) const {
  const double years = market_.Time(to) - market_.Time(from);
  double opening = 0;
  double closing = 0;
  for (const Lot& lot : lots_) {
    const double face = lot.FaceOn(from).value();
    if (face == 0) continue;
    const double value = face * lot.AmortisedCost(from);
    opening += value;
    closing += value * Exp(lot.effective_rate() * years);
  }
  if (opening > 0) return Log(closing / opening);

  double log_growth = 0;
  while (from < to) {
    const Date until = std::min(to, market_.NextPublication(curve, from).value_or(to));
    log_growth -= market_.CurveOn(curve, from).LogFactor(market_.Time(until));
    from = until;
  }
  return log_growth;
}

const PoolOutlook& Pool::Outlook(Valuation valuation, const CurveId& curve, PoolBasis basis) const {
  const auto key = std::tuple(valuation, curve, basis);
  if (const auto known = outlooks_.find(key); known != outlooks_.end()) return known->second;
  const Date date = valuation.date;
  return outlooks_
      .try_emplace(key, lots_, basis, date, market_.Time(date), market_.CurveOn(curve, date),
                   net_flows_(valuation))
      .first->second;
}

Pool::BookValue Pool::BookValueOn(Date date) const {
  BookValue book;
  for (const Lot& lot : lots_) {
    const double face = lot.FaceOn(date).value();
    if (face == 0) continue;
    const bool fair = lot.Is(Classification::kFvpl);
    const double value = face * (fair ? lot.FairValue(date) : lot.AmortisedCost(date));
    book.total += value;
    if (fair) book.fvpl += value;
  }
  return book;
}

double Pool::RealisedGains(Date after, Date through) const {
  double gains = 0;
  for (const Lot& lot : lots_) {
    if (lot.Is(Classification::kFvpl)) continue;
    for (const auto& [sale, face_before, face_after] : lot.disposals()) {
      if (sale.date <= after || sale.date > through) continue;
      gains +=
          sale.proceeds.value() - (face_before - face_after).value() * lot.AmortisedCost(sale.date);
    }
  }
  return gains;
}

}  // namespace accrete
