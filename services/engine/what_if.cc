#include "services/engine/what_if.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "services/engine/calculate.h"
#include "services/engine/checks/far_date.h"
#include "services/engine/feeds.h"
#include "services/engine/periods.h"
#include "services/engine/subject_runner.h"

namespace accrete {
namespace {

bool Wanted(const Subject& subject, const WhatIf& what_if) {
  const Dimensions& only = what_if.filter.dimensions;
  if (subject.kind == Subject::Kind::kGroup) {
    return only.lot.empty() && (only.group.empty() || only.group.text() == subject.name);
  }
  return what_if.close && only.group.empty() && only.portfolio.empty() &&
         (only.lot.empty() || only.lot.text() == subject.name);
}

void Gather(const Outcome& posted, const Outcome& supposed, const WhatIf& what_if,
            WhatIfResult& result) {
  Outcome change = Difference(posted, supposed);
  for (Entry& entry : change.entries) {
    if (entry.booked_on() <= what_if.through) result.entries.push_back(std::move(entry));
  }
  for (const Pending& pending : change.pending) {
    if (pending.reason.empty()) continue;
    result.notes.push_back(fmt::format("{} is not measured on {}: {}", pending.subject,
                                       pending.date.ToString(), pending.reason));
  }
  if (supposed.measurements.empty()) return;
  const Measurement& last = supposed.measurements.back();
  if (last.date <= what_if.through && what_if.filter.Admits(last.dimensions)) {
    result.groups.push_back(last);
  }
}

// The calculators know nothing of locks, so what a lock deferred goes back to its own date.
void Undefer(const EventSource& events, uint64_t known, const WhatIf& what_if,
             WhatIfResult& result) {
  std::map<Date, Netting> by_day;
  for (const uint64_t commit :
       events.view().All<uint64_t>(Key(Table::kRedatingCommits, events.book()))) {
    if (commit > known) break;
    events.log().ScanEntries({commit, 0}, commit, [&](EntryRef, const Entry& entry) {
      const Date own = entry.header().date;
      if (own != entry.booked_on() && own <= what_if.through) by_day[entry.booked_on()].Add(entry);
      return true;
    });
  }
  for (const auto& [booked_on, netting] : by_day) {
    for (const Entry& entry : netting.Remainder()) {
      result.entries.push_back(entry);
      result.entries.emplace_back(entry.Negated()).BookOn(booked_on);
    }
  }
  if (!result.entries.empty())
    result.notes.emplace_back("Entries that a lock deferred are shown on their own dates");
}

}  // namespace

WhatIfResult RunWhatIf(const EventSource& events, const CommitHeader& known, const WhatIf& what_if,
                       const std::function<void()>& checkpoint) {
  RequireCurrentCaches(events.view(), events.book());
  WhatIfResult result;
  const std::optional<BookTerms> terms = TermsAt(events, known.number);
  if (!terms) return result;
  Undefer(events, known.number, what_if, result);
  if (known.rules_version != kRulesVersion) {
    result.notes.push_back(
        fmt::format("What is posted has rules version {}, and what is added to it has version {}",
                    known.rules_version, kRulesVersion));
  }
  if (what_if.close) {
    if (const auto far = WarningOfFarValuation({events, known.number, *terms}, what_if.through))
      result.notes.push_back("A warning: " + *far);
  }
  const SubjectRunner runner(events, *terms, known.number);

  std::vector<DatedRef> closes = ClosesAt(events.view(), events.book(), known.number);
  std::erase_if(closes, [&](const DatedRef& close) { return close.date > what_if.through; });
  std::vector<DatedRef> supposed_closes = closes;
  if (what_if.close && (closes.empty() || closes.back().date < what_if.through)) {
    supposed_closes.push_back({what_if.through, {}});
  }
  const Date horizon = HorizonAt(events.view(), events.book(), known.number);
  // The stored periods are those of the latest commit, under each group's own method.
  const bool may_restart = !what_if.treatment && known.number == events.log().HeadNumber();

  for (const Dependencies& dependencies :
       events.view().All<Dependencies>(Key(Table::kDependencies, events.book()))) {
    if (!Wanted(dependencies.subject, what_if)) continue;
    checkpoint();
    std::optional<PeriodResult> restart;
    if (may_restart) {
      restart =
          PeriodBefore(events.view(), events.book(), dependencies.subject, closes, what_if.through);
    }
    RunOptions options{
        .closes = closes, .horizon = horizon, .restart = restart ? &*restart : nullptr};
    const Outcome posted = runner.Run(dependencies.subject, options).outcome();
    options.closes = supposed_closes;
    options.horizon = std::max(horizon, what_if.through);
    options.treatment = what_if.treatment ? &*what_if.treatment : nullptr;
    const SubjectRun supposed = runner.Run(dependencies.subject, options);
    if (!supposed.untreated.empty() && what_if.filter.Admits(supposed.cash_terms->dimensions))
      result.untreated[supposed.untreated].push_back(dependencies.subject.name);
    Gather(posted, supposed.outcome(), what_if, result);
  }
  return result;
}

}  // namespace accrete
