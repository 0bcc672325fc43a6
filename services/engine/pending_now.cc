#include "services/engine/pending_now.h"

#include <algorithm>
#include <map>
#include <utility>

#include "ledger/log/key.h"
#include "projections/pending.h"

namespace accrete {
namespace {

std::vector<Pending> HoldsOn(const Draft& draft, EventRef event) {
  return draft.store.All<Pending>(Key(Table::kPending, draft.book()).Ref(event));
}

}  // namespace

int64_t RecordPending(Draft& draft) {
  // One part of the engine may release an event that another holds up again. It stays pending.
  std::map<EventRef, std::map<std::string, Pending>> events;
  for (Pending& pending : draft.outcome.pending) {
    Pending& kept = events[pending.event][pending.subject];
    if (kept.reason.empty()) kept = std::move(pending);
  }
  draft.outcome.pending.clear();

  int64_t change = 0;
  for (auto& [event, by_subject] : events) {
    const bool arriving = event.commit == draft.commit();
    const std::vector<Pending> before = arriving ? std::vector<Pending>() : HoldsOn(draft, event);
    if (!before.empty()) --change;
    for (auto& [subject, pending] : by_subject) {
      const Key key = Key(Table::kPending, draft.book()).Ref(event).Text(subject);
      if (pending.reason.empty()) {
        draft.store.Erase(key);
      } else {
        draft.store.Put(key, Pack(pending));
        const auto held_it = [&name = subject](const Pending& hold) {
          return hold.subject == name || hold.subject == kUnopenedBook;
        };
        if (!arriving && std::ranges::none_of(before, held_it))
          draft.made_pending.push_back(pending);
      }
      draft.outcome.pending.push_back(std::move(pending));
    }
    if (!HoldsOn(draft, event).empty()) ++change;
  }
  return change;
}

void ScanPendingNow(const View& view, const BookId& book, EventRef from,
                    const std::function<bool(const Pending&)>& visit) {
  const Key prefix(Table::kPending, book);
  view.Scan(prefix, Key(prefix).Ref(from), [&](std::string_view, std::string_view bytes) {
    return visit(Unpack<Pending>(bytes));
  });
}

void ScanPendingAt(const EventSource& events, uint64_t commit,
                   const std::function<bool(const Pending&)>& visit) {
  // Both give the same, and the first is spared all that was ever pending.
  if (commit == events.log().HeadNumber()) {
    ScanPendingNow(events.view(), events.book(), {}, visit);
  } else {
    ScanPending(events.view(), events.book(), commit, {}, visit);
  }
}

}  // namespace accrete
