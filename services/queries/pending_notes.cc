#include "services/queries/pending_notes.h"

#include <fmt/core.h>

#include <set>

#include "projections/pending.h"
#include "services/engine/pending_now.h"

namespace accrete {

std::vector<std::string> NotesOnPending(const Scope& scope, Date through) {
  constexpr size_t kMostNamed = 5;
  constexpr size_t kMostRead = 1'000;
  const uint64_t count = scope.known.summary.pending_events;
  if (count == 0) return {};
  std::vector<std::string> notes = {fmt::format("Pending events are left out ({})", count)};
  std::set<std::string> named;
  size_t read = 0;
  const auto name = [&](const Pending& pending) {
    if (pending.date <= through && named.insert(pending.subject).second) {
      const v1::Event event = scope.events.Get(pending.event);
      notes.push_back(
          fmt::format("The figures are incomplete for {}: {} {} of {} is pending, as {}",
                      pending.subject, event.has_period_closed() ? "the close" : "event",
                      IdentityOf(event).Quoted(), pending.date.ToString(), pending.reason));
    }
    return named.size() < kMostNamed && ++read < kMostRead;
  };
  // Both give the same, and the first is spared all that was ever pending.
  if (scope.known.number == scope.events.log().HeadNumber()) {
    ScanPendingNow(scope.events.view(), scope.book(), {}, name);
  } else {
    ScanPending(scope.events.view(), scope.book(), scope.known.number, {}, name);
  }
  return notes;
}

}  // namespace accrete
