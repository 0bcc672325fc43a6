#include "services/engine/approvals.h"

#include <fmt/core.h>

#include <algorithm>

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
  if (event.has_controls_set()) return controls.approve_closes || controls.approve_estimates;
  return event.has_period_closed() ? controls.approve_closes : controls.approve_estimates;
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

Approvals::Approvals(Draft& draft) : draft_(draft) {
  draft.store.Scan(KeyOf(Table::kSubjectEvents, draft.book(), {Subject::Kind::kControls}), "",
                   [&](std::string_view, std::string_view) { return !(has_controls_ = true); });
}

std::map<EventRef, CauseIndex> Approvals::Apply(
    const std::map<EventRef, ReversalChange>& reversals) {
  const EventSource& events = draft_.events;
  const uint64_t commit = draft_.commit();
  std::map<EventRef, CauseIndex> targets;
  const auto take = [&](const v1::Event& event, EventRef ref, bool in_force, CauseIndex cause) {
    const ParsedEvent parsed = ParseEvent(event, {});
    IndexEvent(draft_.store, draft_.book(), parsed.traits().subject, {parsed.date, ref}, commit,
               in_force);
    const std::optional<EventRef> target = events.Find(parsed.Get<Countersignature>().target);
    if (target && target->commit < commit) targets.emplace(*target, cause);
  };
  for (const auto& [ref, change] : reversals) {
    if (const v1::Event event = events.Get(ref); event.has_event_approved())
      take(event, ref, !change.reversed, change.cause);
  }
  for (EventRef ref{commit, 0}; ref.index < events.arrivals().events.size(); ++ref.index) {
    if (events.arrivals().events[ref.index].Is(v1::Event::kEventApproved) &&
        !reversals.contains(ref))
      take(events.Get(ref), ref, true, ref.index);
  }
  std::erase_if(targets, [&](const auto& target) {
    const v1::Event event = events.Get(target.first);
    return WhyHeld(event, target.first, commit - 1) == WhyHeld(event, target.first, commit);
  });
  return targets;
}

std::optional<std::string> Approvals::WhyHeld(const v1::Event& event, EventRef ref,
                                              uint64_t commit) {
  has_controls_ = has_controls_ || event.has_controls_set();
  const bool may_be_held =
      event.has_period_closed() || event.has_controls_set() || HasEstimates(event);
  const EventSource& events = draft_.events;
  if (!has_controls_ || !may_be_held || !Requires(ControlsAhead(events, ref.commit, ref), event) ||
      ApprovalOf(events, ref, commit))
    return std::nullopt;
  return fmt::format("{} sent it, so someone else must send event_approved",
                     events.SenderOf(ref.commit));
}

}  // namespace accrete
