// A pool's income and gains, as the journal has them.
#include <algorithm>

#include "calculators/investments/bond.h"
#include "calculators/investments/pool.h"

namespace accrete {
namespace {

Money FairValueOf(const Lot& lot, Date date) {
  const double quantity = lot.QuantityOn(date);
  return quantity == 0 ? Money() : Money::Round(quantity * lot.FairValue(date));
}

// Of equities at FVOCI, profit or loss sees only the dividends and the costs of sales.
bool GainsStayInOci(const Lot& lot) { return lot.Is(Classification::kFvoci) && !lot.IsBond(); }

Money Received(const Lot& lot, Date after, Date through) {
  Money sum = Money::Round(Sum(Between(lot.other_receipts(), after, through)));
  for (const Flow& flow : Between(lot.receipts(), after, through))
    sum += Money::Round(flow.amount * lot.QuantityBeforeSales(flow.date));
  return sum;
}

// Proceeds less cost.
Money Traded(const Lot& lot, Date after, Date through) {
  const auto within = [&](Date date) { return date > after && date <= through; };
  Money sum = within(lot.purchase().date) ? -lot.purchase().cost : Money();
  for (const Lot::Disposal& disposal : lot.disposals()) {
    if (within(disposal.sale.date)) sum += disposal.value();
  }
  return sum;
}

Money CostsOfSales(const Lot& lot, Date after, Date through) {
  Money sum;
  for (const Lot::Disposal& disposal : lot.disposals()) {
    if (disposal.sale.date > after && disposal.sale.date <= through) sum += disposal.sale.costs();
  }
  return sum;
}

double& PlaceOf(const Lot& lot, Pool::Unrealised& gains) {
  return lot.Is(Classification::kFvoci) ? gains.in_oci : gains.unrecognised;
}

}  // namespace

double Pool::FvplShareOn(Date date) const {
  history_.RequireKnown(date, date);
  return fvpl_shares_.Get(date, [&] {
    double fvpl = 0;
    for (const auto& lot : lots_) {
      const double quantity = lot->Is(Classification::kFvpl) ? lot->QuantityOn(date) : 0;
      if (quantity != 0) fvpl += quantity * lot->FairValue(date);
    }
    return fvpl > 0 ? fvpl / history_.ValueOn(date, PoolBasis::kBookValue) : 0;
  });
}

double Pool::RealisedGains(Date after, Date through) const {
  history_.RequireKnown(after, through);
  return realised_.Get({after, through}, [&] {
    double gains = 0;
    for (const auto& lot : lots_) {
      if (lot->Is(Classification::kFvpl) || GainsStayInOci(*lot) || !lot->SharesGains()) continue;
      for (const Lot::Disposal& disposal : lot->disposals()) {
        if (disposal.sale.date > after && disposal.sale.date <= through)
          gains += lot->GainOn(disposal, PoolBasis::kBookValue);
      }
    }
    return gains;
  });
}

Money Pool::LotsAtFairValue(Date date) const {
  return fair_values_.Get(date, [&] {
    Money total;
    for (const auto& lot : lots_) total += FairValueOf(*lot, date);
    return total;
  });
}

Money Pool::Unshared(Date after, Date through, PoolBasis basis) const {
  return Money::Round(Sum(Between(history_.UnsharedGains(basis), after, through)));
}

Money Pool::FairValueReturn(Date after, Date through) const {
  history_.RequireKnown(after, through);
  return returns_.Get({after, through}, [&] {
    Money total = LotsAtFairValue(through) - LotsAtFairValue(after);
    for (const auto& lot : lots_)
      total += Received(*lot, after, through) + Traded(*lot, after, through);
    return total - Unshared(after, through, PoolBasis::kFairValue);
  });
}

Money Pool::IncomeInProfit(Date after, Date through) const {
  history_.RequireKnown(after, through);
  return incomes_.Get({after, through}, [&] {
    Money total;
    for (const auto& lot : lots_) {
      total += Received(*lot, after, through);
      total += GainsStayInOci(*lot)
                   ? -CostsOfSales(*lot, after, through)
                   : lot->Booked(through) - lot->Booked(after) + Traded(*lot, after, through);
    }
    return total - Unshared(after, through, PoolBasis::kBookValue);
  });
}

Pool::Unrealised Pool::UnrealisedOn(Date date) const {
  history_.RequireKnown(date, date);
  return unrealised_.Get(date, [&] {
    Unrealised gains;
    for (const auto& lot : lots_) {
      if (lot->SharesGains())
        PlaceOf(*lot, gains) += (FairValueOf(*lot, date) - lot->Booked(date)).value();
    }
    return gains;
  });
}

Pool::Unrealised Pool::UnrealisedFromRates(Date date, Date later, PoolBasis basis) const {
  history_.RequireKnown(date, date);
  return from_rates_.Get({date, later, basis}, [&] {
    Unrealised gains;
    for (const auto& lot : lots_) {
      const auto* bond = dynamic_cast<const Bond*>(lot.get());
      const double quantity = lot->QuantityOn(date);
      if (bond == nullptr || quantity == 0 || bond->Is(Classification::kFvpl)) continue;
      if (basis == PoolBasis::kBookValue && lot->PlannedSale(date).value_or(Date::Max()) <= later)
        continue;
      // Expected credit losses reduce both values alike.
      const double gross = bond->Gross(date);
      const double net_share = gross > 0 ? bond->BookValue(date, PoolBasis::kBookValue) / gross : 0;
      const double book =
          bond->Projected(date, PoolBasis::kBookValue, {}).ValueAfter(later, market_.Time(later));
      PlaceOf(*lot, gains) += quantity * (net_share * bond->ValueAtFirstSpread(date, later) - book);
    }
    return gains;
  });
}

Flows Pool::UnrealisedOnBonds(Date date, Flows later) const {
  history_.RequireKnown(date, date);
  for (const auto& lot : lots_) {
    const double quantity = lot->QuantityOn(date);
    if (quantity == 0 || !lot->IsBond()) continue;
    const Runoff book = lot->Projected(date, PoolBasis::kBookValue, {});
    for (Flow& point : later) {
      if (point.date >= lot->PlannedSale(date).value_or(Date::Max())) break;
      point.amount += quantity * (lot->ForwardValue(date, point.date) -
                                  book.ValueAfter(point.date, point.time));
    }
  }
  return later;
}

}  // namespace accrete
