#include "calculators/investments/lot_run.h"

#include <algorithm>
#include <utility>

#include "calculators/investments/lot_books.h"
#include "calculators/translation.h"

namespace accrete {
namespace {

void Buy(const LotBooks& books) {
  const Money cost = books.lot.purchase().cost;
  books.balances = {cost, cost};
  books.Post(steps::kPurchase, books.asset(), chart::kCash, cost);
}

struct Turn : Occasion {
  bool closes = false;
};

std::vector<Turn> Timeline(const Lot& lot, const LotRules& rules, const RunContext& context) {
  const Dated<Purchase>& purchase = lot.purchase();
  std::vector<Turn> timeline = {{{{purchase.date, purchase.event}, Buy}}};
  for (const Occasion& occasion : rules.occasions) timeline.push_back({occasion});
  for (const Lot::Disposal& disposal : lot.disposals()) {
    timeline.push_back({{{disposal.sale.date, disposal.sale.event},
                         [&](const LotBooks& books) { rules.sell(books, disposal); }}});
  }
  for (const Close& close : context.closes) {
    if (close.date >= purchase.date && close.date < lot.end())
      timeline.push_back({{close, rules.measure}, true});
  }
  std::erase_if(timeline, [&](const Turn& turn) { return turn.when.date <= context.after(); });
  std::ranges::stable_sort(timeline, {}, [](const Turn& turn) { return turn.when.date; });
  return timeline;
}

std::vector<Period> BookTimeline(const Lot& lot, const RunContext& context) {
  const auto* bond = dynamic_cast<const Bond*>(&lot);
  const LotRules rules = bond != nullptr ? RulesFor(*bond, context.horizon)
                                         : RulesFor(dynamic_cast<const Stake&>(lot));
  std::vector<Period> periods(1);
  LotBalances balances;
  if (context.restart != nullptr) {
    // A close leaves each balance at its value, wherever it stood before.
    Outcome posted_before;
    rules.measure({lot, {context.after(), {}}, balances, posted_before, {nullptr, {}}});
  }
  for (const Turn& turn : Timeline(lot, rules, context)) {
    Outcome outcome;
    try {
      turn.book({lot, turn.when, balances, outcome, {context.working, turn.when.date}});
    } catch (const BadInput& cannot) {
      // What follows would rest on a wrong balance, so the lot stops here.
      periods.back().outcome.waits.push_back(
          {turn.when.event, turn.when.date, lot.subject(), cannot.what()});
      break;
    }
    periods.back().outcome.Append(std::move(outcome));
    if (turn.closes) {
      periods.back().end = turn.when.date;
      periods.emplace_back();
    }
  }
  return periods;
}

}  // namespace

std::vector<Period> RunLot(const LoadedLot& loaded, const RunContext& context) {
  std::vector<Period> periods(1);
  if (const Lot* lot = loaded.lot.get()) {
    const Dated<Purchase>& purchase = lot->purchase();
    Foreign foreign{purchase.currency, {purchase.date, purchase.event}, lot->subject()};
    // An exchange difference follows the gain on an item that is not monetary (IAS 21.30).
    if (std::holds_alternative<StakeTerms>(purchase.instrument))
      foreign.differences_to =
          lot->Is(Classification::kFvoci) ? chart::kOciEquities : chart::kFairValueGains;
    periods = RunTranslated(foreign, context,
                            [&](const RunContext& inner) { return BookTimeline(*lot, inner); });
    if (context.working != nullptr) {
      context.working->events.push_back(purchase.event);
      lot->Explain(context.working->date, Recorder(context.working, context.working->date));
    }
  }
  for (const Wait& wait : loaded.waits) FileWait(wait, context, periods);
  return periods;
}

}  // namespace accrete
