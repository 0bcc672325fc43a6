// The underlying items of contracts with direct participation, and what risk mitigation kept out of
// the CSM (IFRS 17.111-112).
#include <numeric>

#include "calculators/investments/non_debt_lot.h"
#include "ledger/chart/figures.h"
#include "services/engine/calculate.h"
#include "services/queries/notes/note_period.h"

namespace accrete {
namespace {

enum ItemKind { kBonds, kEquities, kProperty, kBusinesses, kIdleCash, kItemKinds };
using ItemValues = std::array<double, kItemKinds>;

// Of a whole pool, in the book's currency.
ItemValues ValuesIn(const NotePeriod& period, const StoredPools::Name& name, Date day) {
  const Pool& pool = StoredPools::Source(period.runner().pools(), name, day).Load();
  const double rate =
      name.second.empty() ? 1 : period.runner().known().market.RateOn(name.second, day).rate;
  ItemValues values{};
  for (const std::shared_ptr<const Lot>& lot : pool.lots()) {
    const double held = lot->QuantityOn(day);
    if (held == 0) continue;
    const auto* other = dynamic_cast<const NonDebtLot*>(lot.get());
    // The kinds have one order.
    values.at(other == nullptr ? 0 : 1 + static_cast<size_t>(other->terms().kind)) +=
        rate * held * lot->FairValue(day);
  }
  values[kIdleCash] = rate * pool.history().IdleCashOn(day);
  return values;
}

class ItemSums {
 public:
  explicit ItemSums(const NotePeriod& period) : period_(period) {}

  // Returns false if the group's items cannot be valued.
  bool Add(const GroupPosition& group, const GroupTerms& terms) {
    if (!terms.pool_share && !terms.asset_share) {
      const std::optional<Money> value = period_.facts.AmountsOf(group.of.group).underlying_value;
      stated += value.value_or(Money()).value();
      return value.has_value();
    }
    // Until an upgrade, the records of the pools are those of an earlier version.
    if (!HasCurrentCaches(period_.scope.view(), period_.scope.book())) return false;
    try {
      const auto key =
          std::pair(StoredPools::Name(group.of.pool, terms.currency), group.measured->date);
      if (!pools_.contains(key)) pools_[key] = ValuesIn(period_, key.first, key.second);
      const ItemValues& whole = pools_[key];
      const double worth = period_.Shown(std::accumulate(whole.begin(), whole.end(), 0.0)).value();
      const double own = group.Figure(figures::kAssetShare).value_or(Money()).value();
      const double share = terms.pool_share.value_or(worth > 0 ? own / worth : 0);
      for (size_t kind = 0; kind < whole.size(); ++kind) held.at(kind) += share * whole.at(kind);
      return true;
    } catch (const BadInput&) {
      return false;  // A bond has no curve.
    }
  }

  ItemValues held{};
  double stated = 0;

 private:
  const NotePeriod& period_;
  std::map<std::pair<StoredPools::Name, Date>, ItemValues> pools_;
};

}  // namespace

v1::Statement UnderlyingItems(const NotePeriod& period) {
  ItemSums sums(period);
  bool complete = true;
  bool counted = true;
  Money contracts;
  for (const GroupPosition& group : period.groups()) {
    if (!group.Is(models::kVariableFee)) continue;
    contracts += group.total();
    counted = counted && group.Figure(figures::kMaturities.back());
    const GroupTerms* terms = period.TermsOf(group);
    // Once the cover is over, what is left is owed whatever the items are worth.
    if (terms != nullptr && group.measured->date < terms->cover_end)
      complete = sums.Add(group, *terms) && complete;
  }
  NoteTable table = period.Begin(
      "underlying_items", "Contracts with direct participation (IFRS 17.111-112)", {"Amount"});
  table.Section("Underlying items, at fair value");
  for (size_t kind = 0; const auto& [key, label] : {std::pair("bonds", "Bonds"),
                                                    {"equities", "Equities"},
                                                    {"property", "Investment property"},
                                                    {"businesses", "Shares of businesses"},
                                                    {"cash", "Cash"}}) {
    table.Item(key, label, {period.Shown(sums.held.at(kind++))});
  }
  table.Item("stated", "Items outside the pools, as stated", {period.Shown(sums.stated)});
  if (!complete) table.Item("unvalued", "Items that have no value yet", {kNotStated});
  table.Total("total", "Underlying items");

  const std::vector<Measurement> opening = period.asked.OpeningAsUpgraded(period.scope);
  const Money mitigated = TotalOf(period.inputs().closing, figures::kMitigated, false) -
                          TotalOf(opening, figures::kMitigated, false);
  return table.Section("The contracts")
      .Item("contracts", "Carrying amount", {contracts})
      .Item("mitigated", "Kept out of the CSM by risk mitigation",
            {counted ? NoteTable::Cell(mitigated) : kNotStated})
      .Done();
}

}  // namespace accrete
