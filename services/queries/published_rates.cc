#include "services/queries/published_rates.h"

#include <algorithm>
#include <map>
#include <set>

#include "services/engine/lock_history.h"

namespace accrete {
namespace {

using EventsByDay = std::map<Date, EventRef>;

// The last to arrive for each day, among those in force at the commit that `known` gives for it.
EventsByDay RateEventsAt(std::span<const IndexRecord> history, const auto& known) {
  std::map<std::pair<Date, EventRef>, bool> states;
  for (const IndexRecord& record : history) {
    if (record.commit <= known(record.dated.date))
      states[{record.dated.date, record.dated.event}] = record.in_force;
  }
  EventsByDay events;
  for (const auto& [dated, in_force] : states) {
    if (in_force) events[dated.first] = dated.second;
  }
  return events;
}

std::optional<EventRef> StandingOn(const EventsByDay& events, Date day) {
  const auto next = events.upper_bound(day);
  return next == events.begin() ? std::nullopt : std::optional(std::prev(next)->second);
}

void FillEmptyStart(std::span<const IndexRecord> late, EventsByDay& shown) {
  std::map<uint64_t, EventsByDay> by_commit;
  for (const IndexRecord& record : late) {
    if (record.in_force) by_commit[record.commit][record.dated.date] = record.dated.event;
  }
  for (const auto& [commit, events] : by_commit)
    shown.insert(events.begin(),
                 shown.empty() ? events.end() : events.lower_bound(shown.begin()->first));
}

}  // namespace

PublishedRates RatesOf(const Scope& scope, const std::string& currency) {
  const LockHistory locks(scope.events, scope.known.number);
  const std::vector<IndexRecord> history =
      HistoryOf(scope.events.view(), scope.book(), {Subject::Kind::kExchangeRate, currency},
                scope.known.number);
  EventsByDay shown = RateEventsAt(history, [&](Date day) { return locks.CommitFor(day); });
  std::vector<IndexRecord> late;
  std::ranges::copy_if(history, std::back_inserter(late), [&](const IndexRecord& record) {
    return record.commit > locks.CommitFor(record.dated.date);
  });
  for (const LockHistory::Span& span : locks.spans()) {
    if (late.empty() || span.through < late.front().dated.date) continue;
    const Date first_open = span.through.PlusDays(1);
    const std::optional<EventRef> rate = StandingOn(
        RateEventsAt(history, [&](Date) { return locks.CommitFor(first_open); }), first_open);
    if (rate && rate != StandingOn(shown, first_open)) shown[first_open] = *rate;
  }
  FillEmptyStart(late, shown);

  PublishedRates published;
  for (const auto& [day, event] : shown)
    published.rates[day] = scope.events.Get(event).exchange_rate_published().rate();
  const EventsByDay now = RateEventsAt(history, [&](Date) { return scope.known.number; });
  std::set<Date> changed;
  for (const IndexRecord& record : late) {
    const Date day = record.dated.date;
    if (StandingOn(now, day) != StandingOn(shown, day)) changed.insert(day);
  }
  published.changed_since_lock.assign(changed.begin(), changed.end());
  return published;
}

}  // namespace accrete
