// A feed that came in earlier periods, and has not come in this one.
#include <fmt/core.h>

#include "services/engine/checks/habits.h"
#include "services/events/content.h"

namespace accrete {
namespace {

void CheckArrivalOfFeeds(const Inspection& in, Findings& findings) {
  if (!in.period_end) return;
  for (const auto& [stream, found] : FeedsOf(in)) {
    const std::string& kind = KindOf(stream.payload);
    // One finding for each silence, at its latest period.
    Date told = Date::Max();
    for (auto end = in.period_ends.rbegin(); end != in.period_ends.rend(); ++end) {
      if (*end >= told || !IsOverdue(in, found, *end, false)) continue;
      told = found.Through(*end).back();
      findings.push_back(
          {"feed " + (stream.source.empty() ? kind : stream.source + "/" + kind), *end,
           std::nullopt,
           fmt::format(
               "no {} is dated from {} to {}, though it came regularly before. The feed may be "
               "missing. Send it",
               kind, told.PlusDays(1).ToString(), end->ToString())});
    }
  }
}

}  // namespace

const Check checks::kMissingFeed{
    .name = "missing_feed", .of_book = CheckArrivalOfFeeds, .told = Check::Told::kAtSignOff};

}  // namespace accrete
