#include "calculators/investments/pool.h"

#include <algorithm>
#include <utility>

#include "calculators/math/elementary.h"
#include "ledger/error.h"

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
    // Publishing the same rates again changes nothing.
    Date until = from;
    do {
      until = std::min(to, market_.NextPublication(curve, until).value_or(to));
    } while (until < to &&
             market_.Latest(curve, until)->rates == market_.Latest(curve, from)->rates);
    log_growth -= market_.CurveOn(curve, from).LogFactor(market_.Time(until));
    from = until;
  }
  return log_growth;
}

const PoolOutlook& Pool::Outlook(Valuation valuation, const CurveId& curve, PoolBasis basis) const {
  const auto key = std::tuple(valuation.date, valuation.closing, curve, basis);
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

double Pool::FairValueReturn(Date after, Date through) const {
  double total = 0;
  for (const Lot& lot : lots_) {
    const Dated<Purchase>& purchase = lot.purchase();
    if (purchase.date > through || lot.end() <= after) continue;
    if (lot.Is(Classification::kAmortisedCost)) {
      throw BadInput("lot " + purchase.lot.text() +
                     " is at amortised cost, and has no fair value to share; recognise the group "
                     "without pool_share, and send underlying_items_changed");
    }
    const auto held = [&](Date date) {
      return lot.FaceOn(date).zero() ? 0 : lot.FaceOn(date).value() * lot.FairValue(date);
    };
    total += held(through) - (purchase.date > after ? purchase.cost.value() : held(after));
    for (const Flow& flow : Between(lot.FlowsAfter(after), after, through)) {
      total += flow.amount * lot.FaceOn(flow.date.PlusDays(-1)).value();
    }
    for (const Lot::Disposal& disposal : lot.disposals()) {
      if (disposal.sale.date > after && disposal.sale.date <= through)
        total += disposal.sale.proceeds.value();
    }
  }
  return total;
}

void Pool::RequireCurrency(const std::string& currency, Date through) const {
  for (const Lot& lot : lots_) {
    if (lot.purchase().currency == currency || lot.purchase().date > through) continue;
    throw BadInput("lot " + lot.purchase().lot.text() +
                   " of its pool is in another currency; give each currency a pool of its own");
  }
}

Pool::Sales Pool::SalesIn(Date after, Date through) const {
  Sales sales;
  Date first = Date::Max();
  for (const Lot& lot : lots_) {
    for (const auto& [sale, face_before, face_after] : lot.disposals()) {
      if (sale.date <= after || sale.date > through) continue;
      first = std::min(first, sale.date);
      sales.not_reinvested += sale.proceeds.value();
      if (lot.Is(Classification::kFvpl)) continue;
      sales.gains +=
          sale.proceeds.value() - (face_before - face_after).value() * lot.AmortisedCost(sale.date);
    }
  }
  for (const Lot& lot : lots_) {
    const Dated<Purchase>& purchase = lot.purchase();
    if (purchase.date >= first && purchase.date <= through)
      sales.not_reinvested -= purchase.cost.value();
  }
  sales.not_reinvested = std::max(0.0, sales.not_reinvested);
  return sales;
}

}  // namespace accrete
