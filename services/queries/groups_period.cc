#include "services/queries/groups_period.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "ledger/chart/figures.h"
#include "projections/statements/policy_notes.h"
#include "services/engine/warnings.h"
#include "services/queries/pending_notes.h"

namespace accrete {

GroupsPeriod::GroupsPeriod(const Scope& scope, const std::string& from, const std::string& as_of,
                           const v1::Filter& stated, std::string_view what) {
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
  inputs.emplace(scope.view(), scope.book(), scope.CommitFor(last), filter, columns.from, last,
                 scope.terms(last).accident_years);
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
