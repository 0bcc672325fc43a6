// The entries of equities (IFRS 9), investment property (IAS 40) and a share of a business (IAS
// 28).
#include "calculators/investments/lot_journal.h"

namespace accrete {
namespace {

// Whatever has changed the carrying amount since it was last measured.
void Remeasure(const LotJournal& journal, Money carrying) {
  using enum Classification;
  if (journal.lot.Is(kCost))
    return journal.MoveTo(steps::kDepreciation, chart::kDepreciation, carrying);
  if (journal.lot.Is(kEquityMethod))
    return journal.MoveTo(steps::kShareOfProfit, chart::kBusinessProfit, carrying);
  // The gains on equities at FVOCI never reach profit or loss (IFRS 9.B5.7.1).
  journal.MoveTo(steps::kFairValue,
                 journal.lot.Is(kFvoci) ? chart::kOciEquities : chart::kFairValueGains, carrying);
}

Money CarryingOf(const NonDebtLot& lot, double quantity, Date date) {
  return Money::Round(quantity * lot.Carrying(date));
}

void Receive(const LotJournal& journal, const NonDebtLot& lot, const Dated<Income>& income) {
  const Money cash = income.in_cash ? income.amount : Money();
  if (!lot.Is(Classification::kEquityMethod)) {
    const bool rent = lot.terms().kind == NonDebtTerms::Kind::kProperty;
    return journal.Post(steps::kIncome, chart::kCash, rent ? chart::kRent : chart::kDividends,
                        cash);
  }
  journal.MoveTo(steps::kIncome, chart::kCash, journal.balances.carrying - cash);
  // The day's last event settles the carrying amount.
  if (&income == LatestOn(lot.income(), income.date))
    Remeasure(journal, CarryingOf(lot, lot.QuantityBeforeSales(income.date), income.date));
}

void Sell(const LotJournal& journal, const NonDebtLot& lot, const Lot::Disposal& disposal) {
  const Money proceeds = disposal.sale.proceeds;
  const Money left = CarryingOf(lot, disposal.after, journal.when.date);
  journal.recorder.Number("Units sold",
                          disposal.sold() * lot.SplitFactor(journal.when.date) / kPartsOfAUnit);
  journal.recorder.Amount("Proceeds", proceeds.value());
  if (lot.Is(Classification::kFvpl)) {
    Remeasure(journal, proceeds + left);
  } else if (lot.Is(Classification::kFvoci)) {
    // The costs of the sale are no change in fair value, and so reach profit (IFRS 9.3.2.12).
    journal.recorder.Amount("Transaction costs", disposal.sale.costs().value());
    Remeasure(journal, proceeds + disposal.sale.costs() + left);
  } else {
    Remeasure(journal, CarryingOf(lot, disposal.before, journal.when.date));
  }
  journal.Post(steps::kSale, Lines()
                                 .Debit(chart::kCash, proceeds)
                                 .Credit(journal.asset(), journal.balances.carrying - left)
                                 .RemainderTo(chart::kRealisedGains));
  journal.balances.carrying = left;
}

}  // namespace

LotRules RulesFor(const NonDebtLot& lot) {
  LotRules rules{.sell = [&lot](const LotJournal& journal,
                                const Lot::Disposal& disposal) { Sell(journal, lot, disposal); },
                 .measure =
                     [&lot](const LotJournal& journal) {
                       Remeasure(journal, CarryingOf(lot, lot.QuantityOn(journal.when.date),
                                                     journal.when.date));
                     }};
  for (const Dated<Income>& income : lot.income()) {
    rules.actions.push_back({{income.date, income.event},
                             [&](const LotJournal& journal) { Receive(journal, lot, income); }});
  }
  return rules;
}

}  // namespace accrete
