// A feed that came in earlier periods, and has not come in this one.
#include <fmt/core.h>

#include "services/engine/checks/habits.h"
#include "services/events/content.h"

namespace accrete {
namespace {

void CheckArrivalOfFeeds(const Inspection& in, Findings& findings) {
  if (!in.period_end) return;
  const Habits habits(in);
  for (const auto& [stream, found] : habits.Feeds()) {
    if (!habits.IsOverdue(found.days, false)) continue;
    const std::string& kind = KindOf(stream.payload);
    findings.push_back(
        {"feed " + (stream.source.empty() ? kind : stream.source + "/" + kind), *in.period_end,
         std::nullopt,
         fmt::format("no {} has come since {}, though it came regularly before. The feed for the "
                     "period to {} may be missing. Send it",
                     kind, found.days.back().ToString(), in.period_end->ToString())});
  }
}

}  // namespace

const Check checks::kMissingFeed{
    .name = "missing_feed", .of_book = CheckArrivalOfFeeds, .told = Check::Told::kAtSignOff};

}  // namespace accrete
