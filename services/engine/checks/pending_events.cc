// Events that cannot apply yet, and so are left out of the figures.
#include <fmt/core.h>

#include <map>

#include "services/engine/checks/check.h"
#include "services/engine/pending_now.h"

namespace accrete {
namespace {

void CheckNothingWaits(const Inspection& in, Findings& findings) {
  // The earliest of each subject, and how many it has.
  std::map<std::string, std::pair<Pending, uint64_t>> subjects;
  ScanPendingAt(in.events, in.commit, [&](const Pending& pending) {
    auto& [first, count] = subjects[pending.subject];
    if (count++ == 0 || pending.date < first.date) first = pending;
    return true;
  });
  for (const auto& [subject, found] : subjects) {
    const auto& [first, count] = found;
    findings.push_back(
        {subject, first.date, first.event,
         fmt::format("{} pending: {}",
                     count == 1 ? "it is" : fmt::format("it and {} more are", count - 1),
                     first.reason)});
  }
}

}  // namespace

const Check checks::kPendingEvents{.name = "pending_events",
                                   .of_book = CheckNothingWaits,
                                   .told = Check::Told::kNever,
                                   .noted = true};

}  // namespace accrete
