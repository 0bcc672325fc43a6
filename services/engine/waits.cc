#include "services/engine/waits.h"

#include <map>
#include <utility>

#include "ledger/log/key.h"

namespace accrete {
namespace {

bool Waits(const Draft& draft, EventRef event) {
  return !draft.store.All<Wait>(Key(Table::kWaits, draft.book()).Ref(event)).empty();
}

}  // namespace

int64_t RecordWaits(Draft& draft) {
  // One part of the engine may end a wait that another starts again. The start stands.
  std::map<EventRef, std::map<std::string, Wait>> events;
  for (Wait& wait : draft.outcome.waits) {
    Wait& kept = events[wait.event][wait.subject];
    if (kept.reason.empty()) kept = std::move(wait);
  }
  draft.outcome.waits.clear();

  int64_t change = 0;
  for (auto& [event, waits] : events) {
    const bool arriving = event.commit == draft.commit();
    if (!arriving && Waits(draft, event)) --change;
    for (auto& [subject, wait] : waits) {
      const Key key = Key(Table::kWaits, draft.book()).Ref(event).Text(subject);
      if (wait.reason.empty()) {
        draft.store.Erase(key);
      } else {
        draft.store.Put(key, Pack(wait));
      }
      draft.outcome.waits.push_back(std::move(wait));
    }
    if (Waits(draft, event)) ++change;
  }
  return change;
}

void ScanWaits(const View& view, const BookId& book, EventRef from,
               const std::function<bool(const Wait&)>& visit) {
  const Key prefix(Table::kWaits, book);
  view.Scan(prefix, Key(prefix).Ref(from),
            [&](std::string_view, std::string_view bytes) { return visit(Unpack<Wait>(bytes)); });
}

}  // namespace accrete
