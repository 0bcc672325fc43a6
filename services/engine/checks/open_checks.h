// Runs the checks, and tells the findings that are open from those that are acknowledged.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "accrete/v1/append.pb.h"
#include "accrete/v1/checks.pb.h"
#include "services/engine/checks/check.h"

namespace accrete {

struct CheckQuery {
  // Findings that are dated later are left out.
  Date through = Date::Max();
  // Whether the period ends on that day. Otherwise it ends with the last close up to it.
  bool ends_period = false;
  std::function<bool(const Check&)> wanted = [](const Check&) { return true; };
  // The periods up to this day are not judged again. By default, those that are locked.
  std::optional<Date> settled_through;
  // Other books whose names the caller may learn.
  std::function<bool(const BookId&)> may_name = [](const BookId&) { return true; };
};

struct CheckResults {
  std::optional<Date> period_end;
  // Those that block come first.
  Findings open;
  Findings acknowledged;
};

CheckResults RunAllChecks(const EventSource& events, uint64_t commit, const CheckQuery& query);

// What the latest commit has opened. `arrivals` are its events.
Findings OpenedBy(const EventSource& events, const CommitHeader& head,
                  std::span<const WireEvent> arrivals,
                  const std::function<bool(const BookId&)>& may_name);

uint64_t BlockingIn(const Findings& findings);
// Why a lock or an export is held back, if any of the open findings of RunAllChecks blocks.
std::optional<std::string> WhyHeldBack(const EventSource& events, const Findings& open);

// Null if there is none of that name.
const Check* FindCheck(std::string_view name);

v1::Finding FindingOf(const EventSource& events, const Finding& finding);
// On one line, with its subject, its event and the name of its check.
std::string TextOf(const v1::Finding& finding);
// The finding of which a receipt's warning is the text. Null for any other warning.
const v1::Finding* FindingBehind(const v1::Receipt& receipt, const std::string& warning);

}  // namespace accrete
