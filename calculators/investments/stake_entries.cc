// The entries of equities (IFRS 9), investment property (IAS 40) and a share of a business (IAS
// 28).
#include "calculators/investments/lot_books.h"

namespace accrete {
namespace {

// Whatever has changed the carrying amount since it was last measured.
void Remeasure(const LotBooks& books, Money carrying) {
  using enum Classification;
  if (books.lot.Is(kCost))
    return books.MoveTo(steps::kDepreciation, chart::kDepreciation, carrying);
  if (books.lot.Is(kEquityMethod))
    return books.MoveTo(steps::kShareOfProfit, chart::kBusinessProfit, carrying);
  // The gains on equities at FVOCI never reach profit or loss (IFRS 9.B5.7.1).
  books.MoveTo(steps::kFairValue,
               books.lot.Is(kFvoci) ? chart::kOciEquities : chart::kFairValueGains, carrying);
}

Money CarryingOf(const Stake& stake, double quantity, Date date) {
  return Money::Round(quantity * stake.Carrying(date));
}

void Receive(const LotBooks& books, const Stake& stake, const Dated<Income>& income) {
  const Money cash = income.in_cash ? income.amount : Money();
  if (!stake.Is(Classification::kEquityMethod)) {
    const bool rent = stake.terms().kind == StakeTerms::Kind::kProperty;
    return books.Post(steps::kIncome, chart::kCash, rent ? chart::kRent : chart::kDividends, cash);
  }
  books.MoveTo(steps::kIncome, chart::kCash, books.balances.carrying - cash);
  // The day's last event settles the carrying amount.
  if (&income == LatestOn(stake.income(), income.date))
    Remeasure(books, CarryingOf(stake, stake.QuantityBeforeSales(income.date), income.date));
}

void Sell(const LotBooks& books, const Stake& stake, const Lot::Disposal& disposal) {
  const Money proceeds = disposal.sale.proceeds;
  const Money left = CarryingOf(stake, disposal.after, books.when.date);
  const bool fair = stake.Is(Classification::kFvpl) || stake.Is(Classification::kFvoci);
  books.recorder.Number("Units sold", (disposal.before - disposal.after) / kPartsOfAUnit);
  books.recorder.Amount("Proceeds", proceeds.value());
  Remeasure(books, fair ? proceeds + left : CarryingOf(stake, disposal.before, books.when.date));
  books.Post(steps::kSale, Lines()
                               .Debit(chart::kCash, proceeds)
                               .Credit(books.asset(), books.balances.carrying - left)
                               .RemainderTo(chart::kRealisedGains));
  books.balances.carrying = left;
}

}  // namespace

LotRules RulesFor(const Stake& stake) {
  LotRules rules{
      .sell = [&stake](const LotBooks& books,
                       const Lot::Disposal& disposal) { Sell(books, stake, disposal); },
      .measure =
          [&stake](const LotBooks& books) {
            Remeasure(books, CarryingOf(stake, stake.QuantityOn(books.when.date), books.when.date));
          }};
  for (const Dated<Income>& income : stake.income()) {
    rules.occasions.push_back({{income.date, income.event},
                               [&](const LotBooks& books) { Receive(books, stake, income); }});
  }
  return rules;
}

}  // namespace accrete
