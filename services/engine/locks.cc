#include "services/engine/locks.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "projections/measurements.h"
#include "services/engine/feeds.h"
#include "services/engine/pending_now.h"
#include "services/engine/subject_index.h"

namespace accrete {
namespace {

Date FirstOpenDay(Date date, std::optional<Date> locked_through) {
  return locked_through ? std::max(date, locked_through->PlusDays(1)) : date;
}

std::vector<DatedRef> LocksByArrival(const EventSource& events, uint64_t commit) {
  std::vector<DatedRef> all =
      EventsOf(events.view(), events.book(), {Subject::Kind::kLocks}, commit);
  std::ranges::sort(all, {}, &DatedRef::event);
  return all;
}

}  // namespace

std::optional<Date> LockedAhead(const EventSource& events, EventRef event) {
  std::optional<Date> through;
  for (const auto& [date, control] : LocksByArrival(events, event.commit)) {
    if (control > event) break;
    if (events.Get(control).has_period_reopened()) {
      through = std::min(through, std::optional(date.PlusDays(-1)));
    } else if (control.commit < event.commit) {
      through = std::max(through, std::optional(date));
    }
  }
  return through;
}

LockChange FoldLocks(const EventSource& events, uint64_t commit, std::optional<Date> before) {
  // No lock compares below any lock.
  LockChange change{.during = before};
  for (const auto& [date, event] : LocksByArrival(events, commit)) {
    if (events.Get(event).has_period_locked()) {
      change.after = std::max(change.after, std::optional(date));
      continue;
    }
    change.after = std::min(change.after, std::optional(date.PlusDays(-1)));
    if (event.commit == commit) change.during = std::min(change.during, change.after);
  }
  change.during = std::min(change.during, change.after);
  return change;
}

void RequireSettled(const Draft& draft, const Currency& currency, Date through, CauseIndex cause) {
  const auto refuse = [&](const std::string& why) {
    throw Refused(
        {{cause, Refusal::Kind::kNotNow,
          fmt::format("the period to {} cannot be locked: {}", through.ToString(), why)}});
  };
  std::optional<Pending> pending;
  ScanPendingNow(draft.store, draft.book(), {}, [&](const Pending& item) {
    if (item.date <= through) pending = item;
    return !pending;
  });
  if (pending) {
    refuse(fmt::format(
        "event {} of {} is pending ({}: {}); settle or reverse the pending events first",
        IdentityOf(draft.events.Get(pending->event)).Quoted(), pending->date.ToString(),
        pending->subject, pending->reason));
  }
  for (const FeedCheck& feed : CheckFeeds(draft.events, currency, draft.commit())) {
    if (feed.stated.from <= through && !feed.Agrees()) refuse(feed.Disagreement(currency));
  }
}

void Defer(Outcome& outcome, std::optional<Date> locked_through) {
  for (Entry& entry : outcome.entries)
    entry.BookOn(FirstOpenDay(entry.booked_on(), locked_through));
  for (Measurement& measurement : outcome.measurements) {
    measurement.shown_from = FirstOpenDay(measurement.shown_from, locked_through);
  }
}

void UndoDeferrals(Draft& draft, std::optional<Date> locked_through, CauseIndex cause) {
  std::map<Date, Netting> deferred_to;
  std::set<std::pair<GroupId, Date>> measured;
  for (const uint64_t number :
       draft.store.All<uint64_t>(Key(Table::kRedatingCommits, draft.book()))) {
    const Outcome earlier = draft.events.log().Read(number).outcome;
    for (const Entry& entry : earlier.entries) {
      if (entry.booked_on() > FirstOpenDay(entry.header().date, locked_through)) {
        deferred_to[entry.booked_on()].Add(entry);
      }
    }
    for (const Measurement& m : earlier.measurements) measured.emplace(m.dimensions.group, m.date);
  }

  for (const auto& [booked_on, netting] : deferred_to) {
    for (Entry& entry : netting.Remainder()) {
      entry.MarkCorrectedBy(cause);
      draft.outcome.entries.emplace_back(entry.Negated()).BookOn(booked_on);
      entry.BookOn(FirstOpenDay(entry.header().date, locked_through));
      draft.outcome.entries.push_back(std::move(entry));
    }
  }
  // In a replay those were measured under the earlier rules, and must not pass for this version's.
  if (!draft.current_rules) return;
  for (const Measurement& m : draft.outcome.measurements) {
    measured.erase({m.dimensions.group, m.date});
  }
  for (const auto& [group, date] : measured) {
    std::optional<Measurement> newest = NewestMeasurement(draft.store, draft.book(), group, date);
    if (!newest || newest->shown_from <= FirstOpenDay(date, locked_through)) continue;
    newest->shown_from = FirstOpenDay(date, locked_through);
    draft.outcome.measurements.push_back(std::move(*newest));
  }
}

}  // namespace accrete
