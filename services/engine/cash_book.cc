#include "services/engine/cash_book.h"

#include <map>
#include <set>
#include <utility>

#include "calculators/contracts/cash.h"
#include "services/engine/cash_totals.h"
#include "services/engine/reversals.h"

namespace accrete {

void CashBook::Take(Dated<Cash> cash, bool in_force, CauseIndex cause) {
  recalculation_.TakeCash(cash.group, TotalsOf(cash), cause);
  changes_.push_back({std::move(cash), in_force, cause});
}

void CashBook::WriteTotals() {
  std::map<GroupId, CashTotals> groups;
  for (const auto& [cash, in_force, cause] : changes_) {
    CashTotals& totals = groups[cash.group];
    totals.days.push_back(in_force ? TotalsOf(cash) : TotalsOf(cash).Negated());
    if (totals.event_commits.empty() || totals.event_commits.back() != cash.event.commit) {
      totals.event_commits.push_back(cash.event.commit);
    }
  }
  for (auto& [group, totals] : groups) {
    totals.commit = draft_.commit();
    AddCashTotals(draft_.store, draft_.book(), group, std::move(totals));
  }
}

void CashBook::Post(const Currency& currency) {
  AddEarlierCash(currency);
  const auto& changed = recalculation_.standing_changes();
  // An arriving event has nothing to be netted with. Any other may leave force and enter it again.
  Outcome before;
  Outcome after;
  std::map<EventRef, CauseIndex> causes;
  for (const Change& change : changes_) {
    const auto& standing = recalculation_.StandingOf(change.cash.group);
    if (change.cash.event.commit == draft_.commit()) {
      Book(change, standing, draft_.outcome);
      continue;
    }
    causes[change.cash.event] = change.cause;
    if (change.in_force) {
      Book(change, standing, after);
    } else {
      const auto old = changed.find(change.cash.group);
      Book(change, old == changed.end() ? standing : old->second.before, before);
    }
  }
  Outcome corrections = Difference(before, after);
  for (Entry& entry : corrections.entries) entry.MarkCorrectedBy(causes.at(entry.heading().event));
  draft_.outcome.Append(std::move(corrections));
}

void CashBook::AddEarlierCash(const Currency& currency) {
  const auto& changed = recalculation_.standing_changes();
  std::set<uint64_t> commits;
  for (const auto& [group, change] : changed) {
    commits.merge(CommitsWithCash(draft_.store, draft_.book(), group));
  }
  commits.erase(draft_.commit());
  if (commits.empty()) return;
  std::set<EventRef> taken;
  for (const Change& change : changes_) taken.insert(change.cash.event);

  for (const uint64_t commit : commits) {
    draft_.events.ForEachIn(commit, [&](EventRef ref, const v1::Event& event) {
      Fact fact;
      try {
        fact = ParseEvent(event, currency);
      } catch (const BadInput&) {
        return;  // It does not suit the book's currency, and so was never in force.
      }
      const Cash* cash = fact.As<Cash>();
      if (cash == nullptr || !fact.currency.empty() || !changed.contains(cash->group) ||
          taken.contains(ref) || IsReversed(draft_.store, draft_.book(), ref)) {
        return;
      }
      for (const bool in_force : {false, true}) {
        changes_.push_back({{*cash, fact.date, ref}, in_force, changed.at(cash->group).cause});
      }
    });
  }
}

void CashBook::Book(const Change& change, const std::optional<GroupStanding>& standing,
                    Outcome& into) {
  const Dated<Cash>& cash = change.cash;
  if (std::optional<std::string> misfit = Misfit(cash, standing)) {
    into.waits.push_back({cash.event, cash.date, "group " + cash.group.text(), std::move(*misfit)});
  } else {
    PostCash(cash, *standing, into);
  }
}

}  // namespace accrete
