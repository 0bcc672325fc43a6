#include "services/engine/reversals.h"

#include <fmt/core.h>

#include <set>
#include <utility>
#include <vector>

#include "services/engine/periods.h"
#include "services/engine/subject_index.h"

namespace accrete {
namespace {

Subject ReversalsOf(const Identity& target) { return {Subject::Kind::kReversals, target.Joined()}; }

Identity TargetOf(const v1::Event& reversal) {
  return ParseEvent(reversal, {}).Get<Reversal>().target;
}

Pending PendingReversal(const Identity& target, DatedRef reversal, std::string reason) {
  return {reversal.event, reversal.date, "event " + target.id, std::move(reason)};
}

struct ReversalNode {
  EventRef event;
  size_t parent = 0;
  bool reversed = false;
};

// Each reversal has one target, so those above an ordinary event form a tree. Its root is first.
std::vector<ReversalNode> TreeAbove(const EventSource& events, EventRef root, uint64_t commit) {
  std::vector<ReversalNode> tree = {{root}};
  for (size_t i = 0; i < tree.size(); ++i) {
    const Subject subject = ReversalsOf(IdentityOf(events.Get(tree[i].event)));
    for (const DatedRef& dated : EventsOf(events.view(), events.book(), subject, commit)) {
      tree.push_back({dated.event, i});
    }
  }
  return tree;
}

bool HasLiveReversal(const EventSource& events, EventRef root, uint64_t commit) {
  std::vector<ReversalNode> tree = TreeAbove(events, root, commit);
  for (size_t i = tree.size() - 1; i > 0; --i) {
    if (!tree[i].reversed) tree[tree[i].parent].reversed = true;
  }
  return tree.front().reversed;
}

// Reversals of an event that has not arrived wait for it, unless they are themselves undone.
void SettlePending(Draft& draft, const Identity& target, std::set<std::string>& settled) {
  const Subject subject = ReversalsOf(target);
  if (!settled.insert(subject.name).second) return;
  const Key awaited = Key(Table::kAwaited, draft.book()).Text(subject.name);
  PeriodResult period;
  if (draft.events.Find(target)) {
    if (!draft.store.Get(awaited)) return;
    draft.store.Erase(awaited);
  } else {
    draft.store.Put(awaited, Pack(subject.name));
    for (const DatedRef& dated : EventsOf(draft.store, draft.book(), subject, draft.commit())) {
      if (HasLiveReversal(draft.events, dated.event, draft.commit())) continue;
      period.outcome.pending.push_back(PendingReversal(
          target, dated,
          fmt::format("event {} has not arrived; send it, or reverse this", target.Quoted())));
    }
  }
  draft.outcome.Append(ReplacePeriods(draft.store, draft.book(), subject, {}, {period}));
}

// Follows reversals down to the ordinary event at their root. Nothing if it has not arrived, if
// they run in a circle, or if this way was already walked.
std::optional<EventRef> WalkToRoot(Draft& draft, EventRef start, std::set<EventRef>& walked,
                                   std::set<std::string>& settled) {
  for (std::optional<EventRef> at = start; at && walked.insert(*at).second;) {
    const v1::Event event = draft.events.Get(*at);
    if (!event.has_event_reversed()) return at;
    at = draft.events.Find(TargetOf(event));
    if (!at) SettlePending(draft, TargetOf(event), settled);
  }
  return std::nullopt;
}

}  // namespace

std::map<EventRef, ReversalChange> ApplyReversals(Draft& draft, Approvals& approvals) {
  const auto names = draft.store.All<std::string>(Key(Table::kAwaited, draft.book()));
  const std::set<std::string> awaited(names.begin(), names.end());
  const auto index = [&](const v1::Event& reversal, EventRef ref) {
    IndexEvent(draft.store, draft.book(), ReversalsOf(TargetOf(reversal)),
               {Date::Parse(reversal.date()), ref}, draft.commit(), true);
  };
  std::map<EventRef, CauseIndex> starts = approvals.reversals();
  for (const auto& [ref, cause] : starts) index(draft.events.Get(ref), ref);
  const auto& arrivals = draft.events.arrivals().events;
  for (EventRef ref{draft.commit(), 0}; ref.index < arrivals.size(); ++ref.index) {
    const WireEvent& event = arrivals[ref.index];
    const bool reverses = event.Is(v1::Event::kEventReversed);
    if (reverses && !approvals.Holds(event.Decoded(), ref)) index(event.Decoded(), ref);
    if (reverses || (!awaited.empty() && awaited.contains(event.identity().Joined())))
      starts.emplace(ref, ref.index);
  }

  std::map<EventRef, ReversalChange> reversals;
  std::set<EventRef> walked;
  std::set<std::string> settled;
  for (const auto& [ref, start] : starts) {
    if (ref.commit == draft.commit()) SettlePending(draft, arrivals[start].identity(), settled);
    const std::optional<EventRef> root = WalkToRoot(draft, ref, walked, settled);
    if (!root) continue;
    const bool reversed = HasLiveReversal(draft.events, *root, draft.commit());
    if (reversed == IsReversed(draft.store, draft.book(), *root)) continue;
    reversals[*root] = {reversed, start};
    draft.store.Put(Key(Table::kReversed, draft.book()).Ref(*root), Pack(reversed));
  }
  return reversals;
}

bool IsReversed(const View& view, const BookId& book, EventRef event) {
  return view.Find<bool>(Key(Table::kReversed, book).Ref(event)).value_or(false);
}

void AddWithReversals(const EventSource& events, EventRef event, uint64_t commit,
                      std::set<EventRef>& to) {
  to.insert(event);
  if (!events.view().Get(Key(Table::kReversed, events.book()).Ref(event))) return;
  for (const ReversalNode& node : TreeAbove(events, event, commit)) to.insert(node.event);
}

bool WasReversed(const EventSource& events, EventRef event, uint64_t commit) {
  // An event that was never reversed has no record.
  return events.view().Get(Key(Table::kReversed, events.book()).Ref(event)) &&
         HasLiveReversal(events, event, commit);
}

}  // namespace accrete
