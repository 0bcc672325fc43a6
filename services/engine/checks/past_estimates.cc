// An update whose amounts all lie in the past, as when last year's file is sent again.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "services/engine/checks/contents.h"

namespace accrete {
namespace {

void CheckEstimatesLieAhead(const Inspection& /*in*/, const ParsedEvent& event, EventRef ref,
                            Findings& findings) {
  const EstimateUpdate* update = UpdateIn(event);
  if (update == nullptr) return;
  struct Extent {
    Date last = Date::Min();
    bool has_amounts = false;
  };
  std::map<FlowKind, Extent> kinds;
  for (const Series& series : update->estimates) {
    if (series.amounts.empty() || (series.kind == FlowKind::kCoverageUnits && update->units_from))
      continue;
    auto& [last, has_amounts] = kinds[series.kind];
    const int steps = static_cast<int>(series.amounts.size()) - 1;
    last = std::max(last, series.start.PlusMonths(steps * series.step_months));
    has_amounts =
        has_amounts || std::ranges::any_of(series.amounts, [](double a) { return a != 0; });
  }
  std::vector<std::string> past;
  for (const auto& [kind, extent] : kinds) {
    if (extent.has_amounts && extent.last < event.date)
      past.push_back(fmt::format("{} (to {})", NameOf(kind), extent.last.ToString()));
  }
  if (past.empty()) return;
  findings.push_back(
      {Named(event.traits().subject), event.date, ref,
       fmt::format(
           "every amount of {} is in the past, so the update clears all that was expected "
           "of that kind. The dates may be last year's. If so, reverse the event and send it "
           "again",
           fmt::join(past, ", "))});
}

}  // namespace

const Check checks::kPastEstimates{.name = "past_estimates", .of_event = CheckEstimatesLieAhead};

}  // namespace accrete
