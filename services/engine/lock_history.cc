#include "services/engine/lock_history.h"

#include <algorithm>
#include <map>

#include "services/engine/locks.h"

namespace accrete {

LockHistory::LockHistory(const EventSource& events, uint64_t known)
    : events_(events), known_(known) {
  // Only a commit with a reopening can open days and lock them again.
  std::map<uint64_t, bool> reopens;
  for (const IndexRecord& record :
       HistoryOf(events.view(), events.book(), {Subject::Kind::kLocks}, known))
    reopens[record.commit] |= events.Get(record.dated.event).has_period_reopened();
  std::optional<Date> before;
  for (const auto& [commit, reopening] : reopens) {
    const std::optional<Date> after = events.log().Header(commit).summary.locked_through;
    const std::optional<Date> stays =
        reopening ? FoldLocks(events, commit, before).during : std::min(before, after);
    if (stays < before) {
      const uint64_t cut = stays ? CommitFor(*stays) : 0;
      std::erase_if(spans_, [&](const Span& span) { return span.through >= stays; });
      if (stays) spans_.push_back({*stays, cut});
    }
    if (after && after > stays) {
      spans_.push_back({*after, commit});
      locking_commits_.push_back(commit);
    }
    before = after;
  }
}

uint64_t LockHistory::CommitFor(Date day) const {
  const auto span = std::ranges::lower_bound(spans_, day, {}, &Span::through);
  return span == spans_.end() ? known_ : span->commit;
}

std::vector<Date> LockHistory::ClosedDays() const {
  std::map<std::pair<Date, EventRef>, bool> in_force;
  for (const IndexRecord& record :
       HistoryOf(events_.view(), events_.book(), {Subject::Kind::kCloses}, known_)) {
    if (record.commit <= CommitFor(record.dated.date))
      in_force[{record.dated.date, record.dated.event}] = record.in_force;
  }
  std::vector<Date> days;
  for (const auto& [close, counts] : in_force) {
    if (counts && (days.empty() || days.back() != close.first)) days.push_back(close.first);
  }
  return days;
}

}  // namespace accrete
