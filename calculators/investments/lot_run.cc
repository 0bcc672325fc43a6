#include "calculators/investments/lot_run.h"

#include <algorithm>
#include <utility>

#include "calculators/investments/lot_journal.h"
#include "calculators/opening.h"
#include "calculators/translation.h"

namespace accrete {
namespace {

void Buy(const LotJournal& journal) {
  const Money cost = journal.lot.purchase().cost;
  journal.balances = {cost, cost};
  journal.Post(steps::kPurchase, journal.asset(), chart::kCash, cost);
}

// The opening balances take in every coupon up to the transition.
Date PostedThrough(const RunContext& context) {
  return std::max(context.horizon, context.transition_date.value_or(Date::Min()));
}

std::vector<LotAction> Timeline(const Lot& lot, const LotRules& rules, const RunContext& context) {
  const Dated<Purchase>& purchase = lot.purchase();
  std::vector<LotAction> timeline = {{{purchase.date, purchase.event}, Buy}};
  timeline.insert(timeline.end(), rules.actions.begin(), rules.actions.end());
  for (const Lot::Disposal& disposal : lot.disposals()) {
    timeline.push_back({{disposal.sale.date, disposal.sale.event},
                        [&](const LotJournal& journal) { rules.sell(journal, disposal); }});
  }
  for (const DatedRef& close : context.closes) {
    if (close.date >= purchase.date && close.date < lot.settled_on())
      timeline.push_back({close, rules.measure, true});
  }
  std::erase_if(timeline,
                [&](const LotAction& action) { return action.when.date <= context.after(); });
  std::ranges::stable_sort(timeline, {}, [](const LotAction& action) { return action.when.date; });
  return timeline;
}

std::vector<PeriodResult> BookTimeline(const Lot& lot, const RunContext& context) {
  const auto* bond = dynamic_cast<const Bond*>(&lot);
  const LotRules rules = bond != nullptr ? RulesFor(*bond, PostedThrough(context))
                                         : RulesFor(dynamic_cast<const NonDebtLot&>(lot));
  std::vector<PeriodResult> periods(1);
  LotBalances balances;
  if (context.restart != nullptr) {
    // A close leaves each balance at its value, wherever it stood before.
    Outcome posted_before;
    rules.measure({lot, {context.after(), {}}, balances, posted_before, {nullptr, {}}});
  }
  for (const LotAction& action : Timeline(lot, rules, context)) {
    Outcome outcome;
    try {
      action.book({lot, action.when, balances, outcome, {context.working, action.when.date}});
    } catch (const BadInput& cannot) {
      // What follows would rest on a wrong balance, so the lot stops here.
      periods.back().outcome.pending.push_back(
          {action.when.event, action.when.date, lot.subject(), cannot.what()});
      break;
    }
    periods.back().outcome.Append(std::move(outcome));
    if (action.closes) {
      periods.back().end = action.when.date;
      periods.emplace_back();
    }
  }
  return periods;
}

std::vector<PeriodResult> BookInBookCurrency(const Lot& lot, const RunContext& context) {
  const Dated<Purchase>& purchase = lot.purchase();
  Foreign foreign{purchase.currency, {purchase.date, purchase.event}, lot.subject()};
  // An exchange difference follows the gain on an item that is not monetary (IAS 21.30).
  if (!lot.IsBond())
    foreign.differences_to =
        lot.Is(Classification::kFvoci) ? chart::kOciEquities : chart::kFairValueGains;
  return RunTranslated(foreign, context,
                       [&](const RunContext& inner) { return BookTimeline(lot, inner); });
}

}  // namespace

LotRun RunLot(const LoadedLot& loaded, const RunContext& context) {
  const Lot* lot = loaded.lot.get();
  LotRun run{lot != nullptr ? BookInBookCurrency(*lot, context) : std::vector<PeriodResult>(1)};
  for (const Pending& item : loaded.pending) AddPending(item, context, run.periods);
  if (lot == nullptr) return run;

  const Dated<Purchase>& purchase = lot->purchase();
  if (context.working != nullptr) {
    context.working->events.push_back(purchase.event);
    lot->Explain(context.working->date, Recorder(context.working, context.working->date));
  }
  const auto to_come = Between(lot->receipts(), PostedThrough(context), lot->settled_on());
  if (!to_come.empty()) run.next_coupon = to_come.front().date;
  if (context.transition_date)
    FoldHistory(run.periods, *context.transition_date, {purchase.date, purchase.event});
  return run;
}

}  // namespace accrete
