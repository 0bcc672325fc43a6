#include "services/engine/admission.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "ledger/base/typed_text.h"
#include "services/engine/approvals.h"
#include "services/engine/checks/open_checks.h"

namespace accrete {
namespace {

std::optional<std::string> WhyNoCheck(const std::string& name) {
  if (FindCheck(name) != nullptr) return std::nullopt;
  std::vector<std::string> names;
  for (const Check* check : AllChecks()) names.emplace_back(check->name);
  return fmt::format("check_acknowledged.check \"{}\" is unknown{}; use one of: {}", name,
                     DidYouMean(name, names), fmt::join(names, ", "));
}

std::optional<std::string> WhyNoApproval(const EventSource& stored, const Identity& target,
                                         const std::string& sender) {
  const std::optional<EventRef> ref = stored.Find(target);
  if (!ref) return fmt::format("event {} has not arrived; approve it once it has", target.Quoted());
  if (stored.Get(*ref).has_manual_entry_proposed())
    return fmt::format("event {} is a manual entry; send manual_entry_approved", target.Quoted());
  if (stored.SenderOf(ref->commit) != sender) return std::nullopt;
  return fmt::format("{} sent event {}, so someone else must approve it", sender, target.Quoted());
}

}  // namespace

std::optional<std::string> WhyNotAdmitted(const EventSource& stored, const WireEvent& event,
                                          const std::string& sender, Roots& roots) {
  if (event.Is(v1::Event::kCheckAcknowledged))
    return WhyNoCheck(event.Decoded().check_acknowledged().check());
  if (event.Is(v1::Event::kEventApproved))
    return WhyNoApproval(stored, ParseEvent(event.Decoded(), {}).Get<Countersignature>().target,
                         sender);
  if (!event.Is(v1::Event::kEventReversed)) return std::nullopt;
  const v1::Event* root = roots.Of(event.Decoded());
  if (root == nullptr || !root->has_event_approved()) return std::nullopt;
  return "an approval cannot be reversed; reverse the event that it approved";
}

std::optional<std::string> WhyNotLocked(const EventSource& stored, const CommitHeader& before,
                                        const CommitHeader& after) {
  const std::optional<Date> through = after.summary.locked_through;
  if (through <= before.summary.locked_through || !ControlsAt(stored, after.number).hold_locks)
    return std::nullopt;
  const CheckQuery query{.through = *through,
                         .ends_period = true,
                         .wanted = [](const Check& check) { return check.blocking; },
                         .settled_through = before.summary.locked_through.value_or(Date::Min()),
                         .may_name = [](const BookId&) { return false; }};
  const std::optional<std::string> why =
      WhyHeldBack(stored, RunAllChecks(stored, after.number, query).open);
  if (!why) return std::nullopt;
  return fmt::format("the period to {} cannot be locked: {}", through->ToString(), *why);
}

std::vector<std::string> WarningsOfIdleAcknowledgements(const EventSource& stored, uint64_t commit,
                                                        std::span<const WireEvent> arrivals) {
  std::map<EventRef, Date> idle;
  for (EventRef ref{commit, 0}; ref.index < arrivals.size(); ++ref.index) {
    const WireEvent& event = arrivals[ref.index];
    if (event.Is(v1::Event::kCheckAcknowledged) &&
        event.Decoded().check_acknowledged().until().empty())
      idle.emplace(ref, Date::Parse(event.date));
  }
  const auto strike_off = [&](const CheckQuery& query) {
    for (const Finding& finding : RunAllChecks(stored, commit, query).acknowledged)
      idle.erase(*finding.acknowledgement);
  };
  if (!idle.empty()) strike_off({});
  // One may be for a period that is not closed yet, or is not the latest.
  constexpr size_t kMostPeriods = 12;
  std::set<Date> dates;
  for (const auto& [ref, date] : idle) dates.insert(date);
  if (dates.size() > kMostPeriods) return {};
  for (const Date date : dates) strike_off({date, true});
  std::vector<std::string> warnings;
  warnings.reserve(idle.size());
  for (const auto& [ref, date] : idle) {
    warnings.push_back(fmt::format(
        "event {} acknowledges nothing that is open; take its check, subject, date and event from "
        "`accrete checks`",
        arrivals[ref.index].identity().Quoted()));
  }
  return warnings;
}

}  // namespace accrete
