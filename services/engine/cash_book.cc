#include "services/engine/cash_book.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "calculators/contracts/cash.h"
#include "ledger/base/parallel.h"
#include "services/engine/cash_totals.h"
#include "services/engine/reversals.h"
#include "services/engine/shared_expenses.h"

namespace accrete {

void CashBook::Take(Dated<Cash> cash, bool in_force, CauseIndex cause) {
  const auto [number, added] = group_numbers_.try_emplace(cash.group, groups_.size());
  if (added) groups_.push_back({cash.group});
  groups_[number->second].changes.push_back(static_cast<uint32_t>(changes_.size()));
  changes_.push_back({std::move(cash), in_force, cause, number->second});
}

DirtyDates CashBook::WriteTotals() {
  constexpr size_t kPerTask = 64;
  std::vector<DirtyCashDates> dates(groups_.size());
  std::vector<Overlay> written(groups_.size() / kPerTask + 1);
  std::vector<Date> last_days(written.size(), Date::Min());
  InRanges(groups_.size(), kPerTask, [&](size_t first, size_t end) {
    Date last_day = Date::Min();
    for (size_t i = first; i < end; ++i) {
      CashTotals totals{.commit = draft_.commit()};
      totals.days.reserve(groups_[i].changes.size());
      for (const uint32_t index : groups_[i].changes) {
        const Change& change = changes_[index];
        const DayCash day = TotalsOf(change.cash);
        totals.days.push_back(change.in_force ? day : day.Negated());
        last_day = std::max(last_day, day.last_day());
        dates[i].all.Add(day.date, change.cause);
        if (day.paid_on != day.date) {
          dates[i].all.Add(day.paid_on, change.cause);
          dates[i].rise.reset();
        }
        if (dates[i].rise) *dates[i].rise += std::max(0.0, totals.days.back().paid_in.value());
        if (!day.investment_components.zero())
          dates[i].investment_components.Add(day.date, change.cause);
        if (totals.event_commits.empty() || totals.event_commits.back() != change.cash.event.commit)
          totals.event_commits.push_back(change.cash.event.commit);
      }
      AddCashTotals(written[first / kPerTask], draft_.book(), groups_[i].name, std::move(totals));
    }
    last_days[first / kPerTask] = last_day;
  });
  if (!groups_.empty())
    NoteCashThrough(draft_.store, draft_.book(), draft_.commit(), std::ranges::max(last_days));
  for (Overlay& totals : written) draft_.store.Absorb(std::move(totals));
  DirtyDates firsts;
  for (size_t i = 0; i < groups_.size(); ++i) {
    const Date first = dates[i].all.first();
    firsts.Add(first, dates[i].all.CauseOf(first));
    recalculation_.TakeCash(groups_[i].name, std::move(dates[i]));
  }
  return firsts;
}

// An arriving event has nothing to be netted with.
void CashBook::PostArrivals(std::optional<Date> transition) {
  constexpr size_t kEventsPerTask = 1024;
  std::vector<Outcome> outcomes(changes_.size() / kEventsPerTask + 1);
  InRanges(changes_.size(), kEventsPerTask, [&](size_t first, size_t end) {
    Outcome& outcome = outcomes[first / kEventsPerTask];
    outcome.entries.reserve(end - first);
    for (const Change& change : std::span(changes_).subspan(first, end - first)) {
      if (change.cash.event.commit == draft_.commit())
        BookCash(change.cash, *groups_[change.group].cash_terms, transition, outcome);
    }
  });
  draft_.outcome.AppendAll(std::move(outcomes));
}

void CashBook::Post(const BookTerms& terms, std::optional<Date> earlier_transition) {
  AddEarlierCash(terms.currency);
  for (GroupCash& group : groups_) group.cash_terms = &recalculation_.CashTermsOf(group.name);
  PostArrivals(terms.transition_date);

  // An earlier event may leave force and enter it again.
  const auto& changed = recalculation_.cash_terms_changes();
  Outcome before;
  Outcome after;
  std::map<EventRef, CauseIndex> causes;
  for (const Change& change : changes_) {
    if (change.cash.event.commit == draft_.commit()) continue;
    const auto& cash_terms = *groups_[change.group].cash_terms;
    causes[change.cash.event] = change.cause;
    if (change.in_force) {
      BookCash(change.cash, cash_terms, terms.transition_date, after);
    } else {
      const auto old = changed.find(change.cash.group);
      BookCash(change.cash, old == changed.end() ? cash_terms : old->second.before,
               earlier_transition, before);
    }
  }
  Outcome corrections = Difference(before, std::move(after));
  for (Entry& entry : corrections.entries) entry.MarkCorrectedBy(causes.at(entry.header().event));
  draft_.outcome.Append(std::move(corrections));
}

void CashBook::AddEarlierCash(const Currency& currency) {
  const auto& changed = recalculation_.cash_terms_changes();
  std::set<uint64_t> commits;
  for (const auto& [group, change] : changed) {
    commits.merge(CommitsWithCash(draft_.store, draft_.book(), group));
  }
  commits.erase(draft_.commit());
  if (commits.empty()) return;
  for (const uint64_t commit : commits)
    draft_.work.ReadAgain(draft_.events.log().Header(commit).events.count);
  std::set<EventRef> taken;
  for (const Change& change : changes_) taken.insert(change.cash.event);
  const auto post_again = [&](const Dated<Cash>& cash) {
    const auto change = changed.find(cash.group);
    if (change == changed.end()) return;
    draft_.work.PostAgain(1);
    for (const bool in_force : {false, true}) Take(cash, in_force, change->second.cause);
  };

  for (const uint64_t commit : commits) {
    draft_.events.ForEachIn(commit, [&](EventRef ref, const v1::Event& event) {
      ParsedEvent parsed;
      try {
        parsed = ParseEvent(event, currency);
      } catch (const BadInput&) {
        return;  // It does not suit the book's currency, and so was never in force.
      }
      if (taken.contains(ref)) return;
      if (const Cash* cash = parsed.AsHomeCash()) {
        if (changed.contains(cash->group) && !IsReversed(draft_.store, draft_.book(), ref))
          post_again({*cash, parsed.date, ref});
      } else if (event.has_shared_expense_paid()) {
        if (const auto shares = StoredSharesOf(draft_.store, draft_.book(), ref))
          std::ranges::for_each(shares->AsCash({parsed.date, ref}), post_again);
      }
    });
  }
}

}  // namespace accrete
