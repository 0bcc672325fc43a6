#include "services/engine/approvals.h"

#include <fmt/core.h>

#include <algorithm>

#include "services/engine/locks.h"
#include "services/engine/reversals.h"
#include "services/engine/subject_index.h"

namespace accrete {
namespace {

// Those in force at a commit that arrived ahead of an event.
Controls ControlsAhead(const EventSource& events, uint64_t commit, EventRef of) {
  std::optional<EventRef> last;
  for (const DatedRef& dated :
       EventsOf(events.view(), events.book(), {Subject::Kind::kControls}, commit)) {
    if (dated.event < of) last = std::max(last, std::optional(dated.event));
  }
  return last ? ParseEvent(events.Get(*last), {}).Get<Controls>() : Controls();
}

bool HasEstimates(const v1::Event& event) {
  return event.has_group_recognised() || event.has_contracts_added() ||
         event.has_estimates_updated() || event.has_claims_estimated() ||
         event.has_scenarios_updated();
}

bool Requires(const Controls& controls, const v1::Event& event) {
  if (event.has_controls_set() || event.has_book_opened())
    return controls.approve_closes || controls.approve_estimates;
  return event.has_period_closed() ? controls.approve_closes
                                   : controls.approve_estimates && HasEstimates(event);
}

// Only a what-if has no sender.
bool IsSupposed(const EventSource& events, EventRef ref) {
  return events.SenderOf(ref.commit).empty();
}

std::string ReasonToHold(const EventSource& events, EventRef ref) {
  return fmt::format("{} sent it, so someone else must send event_approved",
                     events.SenderOf(ref.commit));
}

}  // namespace

Controls ControlsAt(const EventSource& events, uint64_t commit) {
  return ControlsAhead(events, commit, {commit + 1, 0});
}

std::optional<EventRef> ApprovalOf(const EventSource& events, EventRef event, uint64_t commit) {
  const Subject subject{Subject::Kind::kApprovals, IdentityOf(events.Get(event)).Joined()};
  for (const DatedRef& approval : EventsOf(events.view(), events.book(), subject, commit)) {
    if (approval.event > event &&
        events.SenderOf(approval.event.commit) != events.SenderOf(event.commit))
      return approval.event;
  }
  return std::nullopt;
}

Approvals::Approvals(Draft& draft) : draft_(draft), roots_(draft.events) {
  draft.store.Scan(KeyOf(Table::kSubjectEvents, draft.book(), {Subject::Kind::kControls}), "",
                   [&](std::string_view, std::string_view) { return !(has_controls_ = true); });
  const EventSource& events = draft.events;
  for (EventRef ref{draft.commit(), 0}; ref.index < events.arrivals().events.size(); ++ref.index) {
    if (!events.arrivals().events[ref.index].Is(v1::Event::kEventApproved)) continue;
    const ParsedEvent parsed = ParseEvent(events.Get(ref), {});
    IndexEvent(draft.store, draft.book(), parsed.traits().subject, {parsed.date, ref}, ref.commit,
               true);
    const std::optional<EventRef> target = events.Find(parsed.Get<Countersignature>().target);
    if (!target || ApprovalOf(events, *target, ref.commit) != ref) continue;
    const v1::Event event = events.Get(*target);
    if (event.has_event_reversed() && EndHold(*target)) reversals_.emplace(*target, ref.index);
    if (WhyHeld(event, *target, ref.commit - 1)) released_.emplace(*target, ref.index);
  }
}

std::optional<std::string> Approvals::WhyHeld(const v1::Event& event, EventRef ref,
                                              uint64_t commit) {
  const EventSource& events = draft_.events;
  if (event.has_old_balances_stated() && CameAfterItsLock(event, ref) &&
      !ApprovalOf(events, ref, commit) && !IsSupposed(events, ref))
    return "the day of these old balances is locked, and " + ReasonToHold(events, ref);
  has_controls_ = has_controls_ || event.has_controls_set();
  const bool may_be_held =
      event.has_period_closed() || event.has_controls_set() || HasEstimates(event);
  if (!has_controls_ || !may_be_held || !Requires(ControlsAhead(events, ref.commit, ref), event) ||
      ApprovalOf(events, ref, commit) || IsSupposed(events, ref))
    return std::nullopt;
  return ReasonToHold(events, ref);
}

bool Approvals::CameAfterItsLock(const v1::Event& old_balances, EventRef ref) const {
  // The first version of the rules posted them at once, and what it stored stays posted.
  const bool ruled = ref.commit == draft_.commit()
                         ? draft_.current_rules
                         : draft_.events.log().Header(ref.commit).rules_version > 1;
  return ruled && Date::Parse(old_balances.date()) <= LockedAhead(draft_.events, ref);
}

bool Approvals::Holds(const v1::Event& reversal, EventRef ref) {
  if (!has_controls_) return false;
  const EventSource& events = draft_.events;
  const ParsedEvent parsed = ParseEvent(reversal, {});
  // Anyone may withdraw what still awaits approval.
  const std::optional<EventRef> target = events.Find(parsed.Get<Reversal>().target);
  if (target && events.Get(*target).has_event_reversed() && EndHold(*target)) return false;
  const v1::Event* root = roots_.Of(reversal);
  if (root == nullptr || IsSupposed(events, ref) ||
      !Requires(ControlsAt(events, ref.commit - 1), *root) ||
      WhyHeld(*root, events.Find(IdentityOf(*root)).value(), ref.commit))
    return false;
  draft_.outcome.pending.push_back(
      {ref, parsed.date, std::string(kAwaitedApproval), ReasonToHold(events, ref)});
  return true;
}

bool Approvals::EndHold(EventRef reversal) {
  std::optional<Pending> held = draft_.store.Find<Pending>(
      Key(Table::kPending, draft_.book()).Ref(reversal).Text(kAwaitedApproval));
  if (!held || reversals_.contains(reversal)) return false;
  held->reason.clear();
  draft_.outcome.pending.push_back(std::move(*held));
  return true;
}

}  // namespace accrete
