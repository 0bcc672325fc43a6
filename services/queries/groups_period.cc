#include "services/queries/groups_period.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "ledger/chart/figures.h"
#include "projections/measurements.h"
#include "projections/statements/policy_notes.h"
#include "services/engine/warnings.h"
#include "services/queries/pending_notes.h"

namespace accrete {

GroupsPeriod::GroupsPeriod(const Scope& scope, const std::string& from, const std::string& as_of,
                           const v1::Filter& stated, std::string_view what, Reading reading,
                           const Viewpoint& viewpoint)
    : stated_filter(stated) {
  v1::Periods periods;
  periods.set_from(from);
  periods.set_as_of(as_of);
  columns = ChooseColumns(scope, periods);
  const Date last = columns.last();
  filter = FilterOf(stated, scope, last);
  if (!filter.account.empty() || !filter.step.empty() || !filter.dimensions.lot.empty()) {
    throw BadInput(fmt::format(
        "{} go by group, portfolio and pool, or by label and cohort; remove the other filters",
        what));
  }
  if (columns.ends.empty()) return;
  // Entries are sorted by what their groups are, and a later commit can change that.
  const uint64_t commit = scope.CommitFor(last);
  const Movements stored(scope.view(), scope.book(), commit);
  if (reading == Reading::kOften || viewpoint.rates || viewpoint.Eliminates() ||
      !filter.TakesEverySubject()) {
    presented_ = Present(stored, filter, true, columns.from, last, viewpoint);
  } else {
    posted_ = stored;
  }
  if (!viewpoint.groups.empty() || !viewpoint.lots.empty()) {
    auto left_out = std::make_shared<Filter::Members>();
    for (const auto& [group, other] : viewpoint.groups) left_out->groups.insert(group);
    for (const auto& [lot, other] : viewpoint.lots) left_out->lots.insert(lot);
    filter.left_out = std::move(left_out);
  }
  inputs.emplace(scope.view(), scope.book(), commit, filter, movements(), columns.from, last,
                 scope.terms(last).accident_years);
  if (!viewpoint.rates || empty()) return;
  mean_rate_ = viewpoint.MeanRate(columns.from, last);
  inputs->Translate(viewpoint.RateOn(last), mean_rate_);
}

Movements GroupsPeriod::movements() const {
  return posted_.value_or(Movements(presented_.movements));
}

MovementsByKey GroupsPeriod::Gather(bool (*takes_account)(std::string_view)) const {
  if (posted_)
    return Present(*posted_, {.takes_account = takes_account}, true, columns.from, columns.last(),
                   {})
        .movements;
  MovementsByKey some;
  std::ranges::copy_if(presented_.movements, std::back_inserter(some),
                       [&](const auto& one) { return takes_account(one.first.account.text()); });
  return some;
}

std::vector<Measurement> GroupsPeriod::OpeningAsUpgraded(const Scope& scope) const {
  std::vector<Measurement> opening = inputs->opening;
  const CommitLog& log = scope.events.log();
  uint64_t upgrade = scope.CommitFor(columns.last());
  if (upgrade == 0 || log.Header(1).rules_version > 1 || log.Header(upgrade).rules_version == 1)
    return opening;
  for (uint64_t before = 1; before + 1 < upgrade;) {
    const uint64_t middle = before + (upgrade - before) / 2;
    (log.Header(middle).rules_version == 1 ? before : upgrade) = middle;
  }
  const auto is_new = [](const Figure& total) { return figures::IsNewInRules2(total.name); };
  for (Measurement& group : opening) {
    if (std::ranges::any_of(group.totals, is_new)) continue;
    const auto restated =
        NewestMeasurement(scope.view(), scope.book(), group.dimensions.group, group.date, upgrade);
    if (!restated || restated->shown_from <= group.shown_from) continue;
    group.totals = restated->totals;
    for (Figure& total : group.totals)
      total.amount = Money::Round(total.amount.value() * mean_rate_);
  }
  return opening;
}

std::string GroupsPeriod::Note() const {
  return fmt::format("The period runs from {} to {}",
                     columns.from == Date::Min() ? "the start" : columns.from.ToString(),
                     columns.last().ToString());
}

std::vector<std::string> NotesOn(const Scope& scope, const WhatIfResult& found,
                                 const Filter& filter, Date last) {
  std::vector<std::string> notes = found.notes;
  std::map<std::string, std::vector<std::string>> groups_by_remark;
  for (const Measurement& group : found.groups) {
    const auto remark = [&](const std::string& text) {
      groups_by_remark[text].push_back(group.dimensions.group.text());
    };
    for (const std::string& name : group.outside_ifrs17) {
      if (name != figures::kCohortExemption) remark(name + " is outside IFRS 17");
    }
    if (group.date < last) remark("Last measured on " + group.date.ToString());
    if (!group.warning.empty()) notes.push_back(WarningOf(group));
  }
  for (const auto& [remark, groups] : groups_by_remark) {
    notes.push_back(fmt::format("{} ({})", remark, Listed(groups)));
  }
  if (const std::optional<std::string> note = NoteOnCohorts(found.groups)) notes.push_back(*note);
  if (filter.TakesEverySubject())
    std::ranges::move(WarningsOfSharing(found.groups, scope.currency()), std::back_inserter(notes));
  std::ranges::move(NotesOnPending(scope, last), std::back_inserter(notes));
  return notes;
}

}  // namespace accrete
