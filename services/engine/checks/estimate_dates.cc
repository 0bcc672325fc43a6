// Estimates whose dates are of the wrong year, as when last year's file is sent again.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "services/engine/checks/contents.h"

namespace accrete {
namespace {

// The kinds that have any amount, with their first and last dates.
std::map<FlowKind, DaySpan> ExtentsOf(std::span<const Series> estimates) {
  std::map<FlowKind, DaySpan> kinds;
  for (const Series& series : estimates) {
    if (std::ranges::all_of(series.amounts, [](double amount) { return amount == 0; })) continue;
    const Date last =
        series.start.PlusMonths((static_cast<int>(series.amounts.size()) - 1) * series.step_months);
    Widen(kinds, series.kind, {series.start, last});
  }
  return kinds;
}

// Date::Max() for a group that is not recognised.
Date EndOfCover(const Inspection& in, const Subject& group) {
  std::optional<Date> end;
  for (const DatedRef& dated : in.Under(group)) {
    const v1::Event event = in.events.Get(dated.event);
    for (const std::string* stated :
         {&event.group_recognised().coverage_end(), &event.contracts_added().coverage_end()}) {
      if (!stated->empty()) end = std::max(end, std::optional(Date::Parse(*stated)));
    }
  }
  return end.value_or(Date::Max());
}

void CheckEstimatesLieAhead(const Inspection& in, const ParsedEvent& event, EventRef ref,
                            Findings& findings) {
  constexpr int kMonthsOfALeap = 60;
  const EstimateUpdate* update = UpdateIn(event);
  if (update == nullptr && event.As<ClaimsEstimate>() == nullptr) return;
  const Subject group = event.traits().subject;
  std::vector<std::string> past;
  std::vector<std::string> beyond;
  for (const auto& [kind, days] : ExtentsOf(EstimatesIn(event).front())) {
    if (update != nullptr && kind == FlowKind::kCoverageUnits && update->units_from) continue;
    // A series may restate its period and end with it, as the last of a cover does.
    const bool is_past = days.through < event.date ||
                         (days.through == event.date && days.from < event.date.PlusMonths(-6));
    const Date earliest_cover = days.from.PlusMonths(-kMonthsOfALeap);
    const bool is_beyond = update != nullptr && earliest_cover > event.date &&
                           (in.screening || earliest_cover > EndOfCover(in, group));
    if ((!is_past && !is_beyond) || IsReplaced(in, event, ref, kind)) continue;
    (is_past ? past : beyond)
        .push_back(fmt::format("{} ({} to {})", NameOf(kind), days.from.ToString(),
                               days.through.ToString()));
  }
  const auto add = [&](const std::vector<std::string>& kinds, std::string_view fault) {
    if (kinds.empty()) return;
    findings.push_back({Named(group), event.date, ref,
                        fmt::format("every amount of {} {}. The year may be wrong. If so, send the "
                                    "estimates again for that day",
                                    fmt::join(kinds, ", "), fault)});
  };
  add(past, update != nullptr
                ? "is in the past, so the update clears all that was expected of that kind"
                : "is in the past, though it is still to be paid");
  add(beyond, "is years after the end of cover");
}

}  // namespace

const Check checks::kEstimateDates{.name = "estimate_dates", .of_event = CheckEstimatesLieAhead};

}  // namespace accrete
