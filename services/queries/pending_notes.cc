#include "services/queries/pending_notes.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "services/engine/pending_now.h"

namespace accrete {
namespace {

// By date, of the first thousand to have arrived.
std::vector<Pending> PendingThrough(const Scope& scope, Date through) {
  constexpr size_t kMostRead = 1'000;
  std::vector<Pending> found;
  size_t read = 0;
  const auto take = [&](const Pending& pending) {
    if (pending.date <= through) found.push_back(pending);
    return ++read < kMostRead;
  };
  ScanPendingAt(scope.events, scope.known.number, take);
  std::ranges::sort(found, {}, [](const Pending& pending) {
    return std::tie(pending.date, pending.subject, pending.reason);
  });
  return found;
}

}  // namespace

std::vector<std::string> NotesOnPending(const Scope& scope, Date through) {
  constexpr size_t kMostNamed = 5;
  const uint64_t count = scope.known.summary.pending_events;
  if (count == 0) return {};
  std::vector<std::string> notes = {fmt::format("Pending events are left out ({})", count)};
  std::set<std::string> named;
  for (const Pending& pending : PendingThrough(scope, through)) {
    if (named.size() == kMostNamed || !named.insert(pending.subject).second) continue;
    const bool close = scope.events.Get(pending.event).has_period_closed();
    notes.push_back(fmt::format("The figures are incomplete for {}, as {} of {} is pending: {}",
                                pending.subject, close ? "the close" : "an event",
                                pending.date.ToString(), pending.reason));
  }
  return notes;
}

}  // namespace accrete
