#include "calculators/opening.h"

#include <algorithm>
#include <utility>

#include "ledger/chart/accounts.h"
#include "ledger/chart/figures.h"

namespace accrete {

Outcome RunOldBalances(const Dated<OldBalances>& old, std::optional<Date> transition_date) {
  Outcome outcome;
  if (old.date != transition_date) {
    outcome.pending.push_back(
        {old.event, old.date, "the book",
         transition_date ? "old balances must be dated on the transition date, " +
                               transition_date->ToString() + "; reverse this event"
                         : "the book was opened without a transition_date; reverse this event"});
    return outcome;
  }
  Lines brought;
  Lines derecognised;
  for (const OldBalances::Line& line : old.lines) {
    brought.Debit(line.balance.account.text(), line.balance.amount);
    if (line.derecognised) derecognised.Credit(line.balance.account.text(), line.balance.amount);
  }
  outcome.Post(steps::kBroughtForward.On(old.date, old.event, old.dimensions),
               brought.RemainderTo(chart::kRetainedEarnings));
  outcome.Post(steps::kOldBalances.On(old.date, old.event, old.dimensions),
               derecognised.RemainderTo(chart::kRetainedEarnings));
  return outcome;
}

Entry AsOpening(const Entry& entry, DatedRef transition, bool keep_cash) {
  Lines lines;
  for (const auto& [account, amount] : entry.postings()) {
    if (!IsWithin(account.text(), chart::kProfitOrLoss) &&
        (keep_cash || account.text() != chart::kCash))
      lines.Debit(account.text(), amount);
  }
  EntryHeader header =
      steps::kTransition.On(transition.date, transition.event, entry.header().dimensions);
  header.memo = entry.header().memo;
  return {std::move(header), lines.RemainderTo(chart::kRetainedEarnings)};
}

void FoldHistory(std::vector<PeriodResult>& periods, Date transition_date, DatedRef opened) {
  for (PeriodResult& period : periods) {
    Outcome& outcome = period.outcome;
    Netting history;
    std::erase_if(outcome.entries, [&](const Entry& entry) {
      const bool past = entry.header().date <= transition_date;
      if (past) history.Add(AsOpening(entry, {transition_date, opened.event}));
      return past;
    });
    const std::vector<Entry> opening = history.Remainder();
    outcome.entries.insert(outcome.entries.begin(), opening.begin(), opening.end());
    std::erase_if(outcome.measurements,
                  [&](const Measurement& m) { return m.date < transition_date; });
    for (Measurement& measurement : outcome.measurements) {
      if (!measurement.transition && opened.date <= transition_date)
        measurement.transition = {std::string(approaches::kFullRetrospective), opened.date};
    }
  }
}

}  // namespace accrete
