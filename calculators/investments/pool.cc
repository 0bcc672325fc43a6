#include "calculators/investments/pool.h"

#include <algorithm>
#include <utility>

#include "calculators/math/elementary.h"

namespace accrete {
namespace {

// A pool that loses all that it holds still has a logarithm.
constexpr double kLeastGrowth = 1e-9;

Money FairValueOf(const Lot& lot, Date date) {
  const double quantity = lot.QuantityOn(date);
  return quantity == 0 ? Money() : Money::Round(quantity * lot.FairValue(date));
}

bool IsBond(const Lot& lot) { return std::holds_alternative<BondTerms>(lot.purchase().instrument); }

Money Received(const Lot& lot, Date after, Date through) {
  Money sum;
  for (const Flow& flow : Between(lot.receipts(), after, through))
    sum += Money::Round(flow.amount * lot.QuantityBeforeSales(flow.date));
  return sum;
}

// Proceeds less cost.
Money Traded(const Lot& lot, Date after, Date through) {
  const auto within = [&](Date date) { return date > after && date <= through; };
  Money sum = within(lot.purchase().date) ? -lot.purchase().cost : Money();
  for (const Lot::Disposal& disposal : lot.disposals()) {
    if (within(disposal.sale.date)) sum += disposal.sale.proceeds;
  }
  return sum;
}

}  // namespace

Pool::Pool(Lots lots, Members members, const Market& market)
    : lots_(std::move(lots)), members_(std::move(members)), market_(market) {
  for (const auto& lot : lots_) {
    const Lot*& first = first_in_[lot->purchase().currency];
    if (first == nullptr || lot->purchase().date < first->purchase().date) first = lot.get();
    if (!lot->WhyNoBookYield().empty()) without_book_yield_.push_back(lot.get());
  }
}

const std::vector<Date>& Pool::Changes() const {
  return changes_.Get({}, [&] {
    std::vector<Date> days;
    for (const auto& lot : lots_) {
      days.push_back(lot->purchase().date);
      for (const Lot::Disposal& disposal : lot->disposals()) days.push_back(disposal.sale.date);
      for (const Flow& flow : Between(lot->receipts(), Date::Min(), lot->end()))
        days.push_back(flow.date);
    }
    std::ranges::sort(days);
    days.erase(std::unique(days.begin(), days.end()), days.end());
    return days;
  });
}

double Pool::PastLogGrowth(Date from, Date to, const CurveId& curve) const {
  const std::vector<Date>& changes = Changes();
  double log_growth = 0;
  while (from < to) {
    const auto change = std::ranges::upper_bound(changes, from);
    const Date until = change == changes.end() ? to : std::min(to, *change);
    log_growth +=
        past_.Get({from, until, curve}, [&] { return LogGrowthUnchanged(from, until, curve); });
    from = until;
  }
  return log_growth;
}

double Pool::LogGrowthUnchanged(Date from, Date to, const CurveId& curve) const {
  double opening = 0;
  double closing = 0;
  for (const auto& lot : lots_) {
    const double quantity = lot->QuantityOn(from);
    if (quantity == 0) continue;
    opening += quantity * lot->BookValue(from, PoolBasis::kAmortisedCost);
    closing += quantity * (lot->BookValue(to, PoolBasis::kAmortisedCost) +
                           Sum(Between(lot->receipts(), from, to)));
  }
  if (opening > 0) return Log(std::max(kLeastGrowth, closing / opening));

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

const Flows& Pool::NetFlows(Valuation valuation, Flowing flowing) const {
  return net_flows_.Get({valuation, flowing}, [&] {
    if (flowing == Flowing::kEstimates) return members_.estimated(valuation);
    Flows flows = members_.from_accounts(valuation, *this);
    MergeInto(flows, NetFlows(valuation, Flowing::kEstimates));
    return flows;
  });
}

const PoolOutlook& Pool::Outlook(Valuation valuation, const CurveId& curve, PoolBasis basis,
                                 Flowing flowing) const {
  return outlooks_.Get({valuation, curve, basis, flowing}, [&] {
    const Flows& flows = NetFlows(valuation, flowing);
    return PoolOutlook(lots_, basis, valuation.date, market_,
                       market_.CurveOn(curve, valuation.date), flows);
  });
}

Pool::BookValue Pool::BookValueOn(Date date) const {
  return book_values_.Get(date, [&] {
    BookValue book;
    for (const auto& lot : lots_) {
      const double quantity = lot->QuantityOn(date);
      if (quantity == 0) continue;
      const double value = quantity * lot->BookValue(date, PoolBasis::kBookValue);
      book.total += value;
      if (lot->Is(Classification::kFvpl)) book.fvpl += value;
    }
    return book;
  });
}

Pool::Sales Pool::SalesIn(Date after, Date through) const {
  return sales_.Get({after, through}, [&] {
    Sales sales;
    Date first = Date::Max();
    for (const auto& lot : lots_) {
      for (const auto& [sale, before, left] : lot->disposals()) {
        if (sale.date <= after || sale.date > through) continue;
        first = std::min(first, sale.date);
        sales.not_reinvested += sale.proceeds.value();
        if (lot->Is(Classification::kFvpl) || (lot->Is(Classification::kFvoci) && !IsBond(*lot)))
          continue;
        sales.gains += sale.proceeds.value() -
                       (before - left) * lot->BookValue(sale.date, PoolBasis::kBookValue);
      }
    }
    for (const auto& lot : lots_) {
      const Dated<Purchase>& purchase = lot->purchase();
      if (purchase.date >= first && purchase.date <= through)
        sales.not_reinvested -= purchase.cost.value();
    }
    sales.not_reinvested = std::max(0.0, sales.not_reinvested);
    return sales;
  });
}

Money Pool::FairValueOn(Date date) const {
  return fair_values_.Get(date, [&] {
    Money total;
    for (const auto& lot : lots_) total += FairValueOf(*lot, date);
    return total;
  });
}

Money Pool::FairValueReturn(Date after, Date through) const {
  return returns_.Get({after, through}, [&] {
    Money total = FairValueOn(through) - FairValueOn(after);
    for (const auto& lot : lots_)
      total += Received(*lot, after, through) + Traded(*lot, after, through);
    return total;
  });
}

Money Pool::IncomeInProfit(Date after, Date through) const {
  return incomes_.Get({after, through}, [&] {
    Money total;
    for (const auto& lot : lots_) {
      total += Received(*lot, after, through);
      // Of equities at FVOCI, profit or loss sees only the dividends.
      if (lot->Is(Classification::kFvoci) && !IsBond(*lot)) continue;
      total += lot->Booked(through) - lot->Booked(after) + Traded(*lot, after, through);
    }
    return total;
  });
}

Pool::Unrealised Pool::UnrealisedOn(Date date) const {
  return unrealised_.Get(date, [&] {
    Unrealised gains;
    for (const auto& lot : lots_) {
      (lot->Is(Classification::kFvoci) ? gains.in_oci : gains.unrecognised) +=
          FairValueOf(*lot, date) - lot->Booked(date);
    }
    return gains;
  });
}

Flows Pool::UnrealisedOnBonds(Date date, Flows later) const {
  for (const auto& lot : lots_) {
    const double quantity = lot->QuantityOn(date);
    if (quantity == 0 || !IsBond(*lot)) continue;
    const Runoff book = lot->Projected(date, PoolBasis::kBookValue, {});
    for (Flow& point : later) {
      if (point.date >= lot->PlannedSale(date).value_or(Date::Max())) break;
      point.amount += quantity * (lot->ForwardValue(date, point.date) -
                                  book.ValueAfter(point.date, point.time));
    }
  }
  return later;
}

void Pool::RequireLots(Date through, const std::string& other_mend) const {
  for (const auto& [currency, lot] : first_in_) {
    if (lot->purchase().date <= through) return;
  }
  throw BadInput("it has a pool_share, but its pool has had no lots by " + through.ToString() +
                 "; check the pool's name, or send asset_bought" + other_mend);
}

void Pool::RequireCurrency(const std::string& currency, Date through) const {
  for (const auto& [own, lot] : first_in_) {
    if (own == currency || lot->purchase().date > through) continue;
    throw BadInput(lot->subject() +
                   " of its pool is in another currency; give each currency a pool of its own");
  }
}

void Pool::RequireBookYield(Date date) const {
  for (const Lot* lot : without_book_yield_) {
    if (lot->QuantityOn(date) == 0) continue;
    throw BadInput("its pool has no book yield: " + lot->WhyNoBookYield() + " (" + lot->subject() +
                   "); send finance_method_changed, or hold the lot at FVPL");
  }
}

}  // namespace accrete
