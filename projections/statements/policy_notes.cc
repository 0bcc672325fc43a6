#include "projections/statements/policy_notes.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <span>

#include "ledger/chart/figures.h"

namespace accrete {

std::vector<std::string> NotesOnPolicies(const DisclosureInputs& period) {
  std::map<std::string, std::vector<std::string>> groups_by_note;
  Date earliest_full = Date::Max();
  for (const Measurement& group : period.closing) {
    const auto note = [&](const std::string& text) {
      groups_by_note[text].push_back(group.dimensions.group.text());
    };
    note("Finance expense is presented by " + group.finance_method);
    for (const std::string& change : group.method_changes) note("Its method changed on " + change);
    if (!group.transition) continue;
    const TransitionInfo& from = *group.transition;
    note("The approach at the transition was " + from.approach +
         (from.reason.empty() ? "" : ": " + from.reason));
    if (from.reason.empty()) earliest_full = std::min(earliest_full, from.issued_on);
  }
  std::vector<std::string> notes;
  notes.reserve(groups_by_note.size() + 1);
  for (const auto& [note, groups] : groups_by_note)
    notes.push_back(fmt::format("{} ({})", note, Listed(groups)));
  if (earliest_full != Date::Max())
    notes.push_back("The full retrospective approach reaches back to " + earliest_full.ToString());
  return notes;
}

// The exemption requires that every such portfolio is named.
std::optional<std::string> NoteOnCohorts(std::span<const Measurement> groups) {
  std::set<std::string> exempt;
  for (const Measurement& group : groups) {
    if (std::ranges::count(group.outside_ifrs17, figures::kCohortExemption) == 0) continue;
    const Dimensions& names = group.dimensions;
    exempt.insert(names.portfolio.empty() ? "group " + names.group.text()
                                          : "portfolio " + names.portfolio.text());
  }
  if (exempt.empty()) return std::nullopt;
  return fmt::format(
      "Contracts issued more than a year apart may share a group, under the EU's exemption from "
      "annual cohorts, which is outside IFRS 17 as the IASB issued it ({})",
      fmt::join(exempt, ", "));
}

std::string Listed(const std::vector<std::string>& groups) {
  constexpr size_t kGroupsNamedInNote = 5;
  const size_t named = std::min(groups.size(), kGroupsNamedInNote);
  return fmt::format(
      "{}{}", fmt::join(std::span(groups).first(named), ", "),
      named < groups.size() ? fmt::format(" and {} more", groups.size() - named) : "");
}

}  // namespace accrete
