// Each lot at the end of a day: its carrying amount from the journal, and the rest from its events.
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "calculators/investments/bond.h"
#include "calculators/investments/non_debt_lot.h"
#include "ledger/base/parallel.h"
#include "ledger/chart/accounts.h"
#include "services/engine/calculate.h"
#include "services/engine/feeds.h"
#include "services/engine/lock_history.h"
#include "services/engine/what_if.h"
#include "services/queries/pending_notes.h"
#include "services/queries/selection.h"

namespace accrete {
namespace {

struct Carried {
  Dimensions of;
  Money amount;
};

// Writes a lot's figures, which are in its own currency, in the book's.
class HoldingWriter {
 public:
  HoldingWriter(const Lot& lot, Date date, const KnownBook& known, v1::Holding& row)
      : lot_(lot), date_(date), known_(known), row_(row), held_(lot.QuantityOn(date)) {}

  void Write() {
    const Dated<Purchase>& purchase = lot_.purchase();
    row_.set_bought_on(purchase.date.ToString());
    row_.set_security(purchase.security.text());
    // The two enums have one order, and events count from 1.
    row_.set_classification(
        v1::AssetBought::Classification_Name(static_cast<int>(purchase.classification) + 1));
    row_.set_currency(purchase.currency.empty() ? known_.terms.currency.code() : purchase.currency);
    const Money cost =
        Money::Round(purchase.cost.value() * held_ / lot_.QuantityBeforeSales(purchase.date));
    row_.set_cost(Format(AtHome(cost, purchase.date)));
    if (const auto* bond = dynamic_cast<const Bond*>(&lot_)) {
      Write(*bond);
    } else {
      Write(dynamic_cast<const NonDebtLot&>(lot_), AtHome(cost, purchase.date));
    }
  }

 private:
  void Write(const Bond& bond) {
    row_.set_instrument("bond");
    row_.set_face(Currency::FromCode(row_.currency()).Format(Money::Round(held_)));
    if (held_ == 0) return;
    const Money gross = OfAll(bond.Gross(date_));
    const Money allowance = std::min(gross, OfAll(bond.Allowance(date_, date_)));
    row_.set_amortised_cost(Format(gross));
    if (!bond.Is(Classification::kFvpl)) row_.set_allowance(Format(allowance));
    if (const std::optional<int> stage = bond.CreditStage(date_);
        stage && !bond.Is(Classification::kFvpl))
      row_.set_stage(static_cast<uint32_t>(*stage));
    if (const std::optional<double> accrued = bond.Accrued(date_))
      row_.set_accrued_interest(Format(OfAll(*accrued)));
    row_.set_yield(bond.EffectiveRate(date_));
    WriteFairValue(gross - allowance);
  }

  void Write(const NonDebtLot& lot, Money cost) {
    using enum Classification;
    constexpr std::array kInstruments = {"equity", "property", "business"};
    row_.set_instrument(kInstruments.at(static_cast<size_t>(lot.terms().kind)));
    row_.set_units(std::round(held_ * lot.SplitFactor(date_)) / kPartsOfAUnit);
    if (held_ != 0)
      WriteFairValue(lot.Is(kCost) || lot.Is(kEquityMethod) ? OfAll(lot.Carrying(date_)) : cost);
  }

  void WriteFairValue(Money book_value) {
    try {
      const Money value = OfAll(lot_.FairValue(date_));
      row_.set_fair_value(Format(value));
      row_.set_unrealised_gain(Format(value - book_value));
      row_.set_priced_on(lot_.PricedOn(date_).ToString());
    } catch (const BadInput&) {
      return;  // A bond at amortised cost need have no curve.
    }
  }

  [[nodiscard]] Money OfAll(double of_one) const {
    return AtHome(Money::Round(held_ * of_one), date_);
  }
  [[nodiscard]] Money AtHome(Money amount, Date day) const {
    const std::string& currency = lot_.purchase().currency;
    return currency.empty()
               ? amount
               : Money::Round(amount.value() * known_.market.RateOn(currency, day).rate);
  }
  [[nodiscard]] std::string Format(Money amount) const {
    return known_.terms.currency.Format(amount);
  }

  const Lot& lot_;
  Date date_;
  const KnownBook& known_;
  v1::Holding& row_;
  double held_;
};

// Null if it is not bought by then, or has run off and left nothing.
std::shared_ptr<const Lot> LotOn(const KnownBook& known, const Carried& carried, Date date) {
  if (carried.of.lot.empty()) return nullptr;
  KeptLot kept;
  if (known.is_head) {
    const Dependencies of =
        DependenciesOf(known.view(), known.book(), {Subject::Kind::kLot, carried.of.lot.text()});
    if (carried.amount.zero() && of.end <= date) return nullptr;
    kept = KeptLot::In(of);
  } else {
    // It then fetches the one price that it needs.
    kept = KeptLot::AsKnown(known, carried.of.lot);
    kept.events.prices.clear();
    kept.priced_after = date;
  }
  std::shared_ptr<const Lot> lot = kept.Load(known).lot;
  const bool counts =
      lot && lot->purchase().date <= date && lot->purchase().pool == carried.of.pool;
  return counts && (!carried.amount.zero() || lot->QuantityOn(date) != 0) ? lot : nullptr;
}

std::vector<Carried> CarriedOn(const Movements& movements, Filter filter, Date date) {
  filter.account = Account(chart::kInvestments);
  std::map<Dimensions, Money> sums;
  movements.Scan(filter, true, [&](const BalanceKey& key, std::span<const Movement> days) {
    if (!days.empty() && days.front().date <= date)
      sums[{.lot = key.dimensions.lot, .pool = key.dimensions.pool}] +=
          SumOf(days, Date::Min(), date);
  });
  std::vector<Carried> all;
  all.reserve(sums.size());
  for (const auto& [of, amount] : sums) all.push_back({of, amount});
  return all;
}

}  // namespace

v1::ListHoldingsResponse Answer(const QueryContext& context,
                                const v1::ListHoldingsRequest& request) {
  const DateRange dates("", request.as_of());
  const Scope scope(context, request.knowledge());
  const std::vector<Date> closes = LockHistory(scope.events, scope.known.number).ClosedDays();
  Date date = request.provisional() ? dates.ValuationDate() : dates.through;
  if (date == Date::Max())
    date =
        closes.empty() ? HorizonAt(scope.view(), scope.book(), scope.known.number) : closes.back();
  const Filter filter = FilterOf(request.filter(), scope, date);
  if (!filter.account.empty() || !filter.step.empty())
    throw BadInput("holdings do not go by account or step; remove those filters");
  v1::ListHoldingsResponse response;
  *response.mutable_basis() = scope.basis();
  if (date == Date::Min()) return response;
  response.set_as_of(date.ToString());

  WhatIfResult supposed;
  if (request.provisional())
    supposed = RunWhatIf(scope.events, scope.known,
                         {.through = date, .close = true, .filter = filter}, context.progress);
  const std::vector<Carried> carried = CarriedOn(scope.movements(supposed.movements), filter, date);
  const uint64_t commit = request.provisional() ? scope.known.number : scope.CommitFor(date);
  const bool current = HasCurrentCaches(scope.view(), scope.book());
  const KnownBook known(
      scope.events, scope.terms(date), commit,
      current && commit == scope.events.log().HeadNumber() ? std::optional(date) : std::nullopt);
  std::vector<v1::Holding> rows(carried.size());
  InRanges(carried.size(), 64, [&](size_t first, size_t end) {
    context.progress("valuing lots", first, carried.size());
    for (size_t i = first; i < end; ++i) {
      if (const auto lot = LotOn(known, carried[i], date))
        HoldingWriter(*lot, date, known, rows[i]).Write();
    }
  });

  const LazyRegister all(scope, date);
  Money total;
  for (size_t i = 0; i < rows.size(); ++i) {
    const auto& [of, amount] = carried[i];
    v1::Holding& row = rows[i];
    if (amount.zero() && row.instrument().empty()) continue;
    if (!request.security().empty() && row.security() != request.security()) continue;
    row.set_lot(of.lot.text());
    row.set_pool(of.pool.text());
    row.set_carrying_amount(scope.currency().Format(amount));
    if (current) row.mutable_labels()->insert(all->LabelsOf(of).begin(), all->LabelsOf(of).end());
    total += amount;
    *response.add_holdings() = std::move(row);
  }
  response.set_carrying_amount(scope.currency().Format(total));
  if (response.holdings().empty()) {
    response.add_notes(UnknownNameIn(filter, scope).value_or("No such lot is held on that day"));
  } else if (!request.provisional() && !std::ranges::binary_search(closes, date)) {
    response.add_notes(fmt::format(
        "{} has no close, so each carrying amount is as last measured, with the cash since; "
        "--provisional brings it to that day",
        date.ToString()));
  }
  for (const std::string& note : supposed.notes) response.add_notes(note);
  for (const std::string& note : NotesOnPending(scope, date)) response.add_notes(note);
  return response;
}

}  // namespace accrete
