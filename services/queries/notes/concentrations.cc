// The contracts' carrying amounts, by what their risks have in common (IFRS 17.127).
#include <fmt/core.h>

#include <set>

#include "services/engine/calculate.h"
#include "services/queries/notes/note_period.h"

namespace accrete {
namespace {

// A label with more values than this tells of no concentration.
constexpr size_t kMostLabelValues = 20;

// The part of a line's key, and its label.
using Band = std::pair<std::string, std::string>;

Band Named(const std::string& name, const char* otherwise) { return {name, Or(name, otherwise)}; }

Band GuaranteeOf(const GroupTerms* terms) {
  if (terms == nullptr || !terms->has_account) return {"no_account", "Without an account"};
  if (!terms->guarantee) return {"none", "Accounts without a guarantee"};
  return {fmt::format("{:.6f}", *terms->guarantee),
          fmt::format("Guaranteed {:.4g}% a year", 100 * *terms->guarantee)};
}

void AddBands(const NotePeriod& period, const std::string& key, const std::string& heading,
              const std::function<Band(const GroupPosition&)>& band_of, NoteTable& table) {
  std::map<Band, Pair> bands;
  for (const GroupPosition& group : period.groups()) {
    if (!group.IsNil()) bands[band_of(group)].at(group.column()) += group.total();
  }
  table.Section(heading);
  for (const auto& [band, amounts] : bands)
    table.Item(fmt::format("{}:{}", key, band.first), band.second, CellsOf(amounts));
  table.Total(key, "Total");
}

void AddLabels(const NotePeriod& period, NoteTable& table) {
  const Scope& scope = period.scope;
  // Books need not have the same labels, so their totals would not add up.
  if (!period.prefix.empty() || !HasCurrentCaches(scope.view(), scope.book())) return;
  const Register all(scope.view(), scope.book(), scope.CommitFor(period.through()),
                     period.through());
  std::map<std::string, std::set<std::string>> values;
  for (const GroupPosition& group : period.groups()) {
    for (const auto& [name, value] : all.LabelsOf(group.of)) values[name].insert(value);
  }
  for (const auto& label : values) {
    if (label.second.size() > kMostLabelValues) continue;
    AddBands(
        period, "label:" + label.first, "By " + label.first,
        [&](const auto& group) { return Named(all.LabelOf(group.of, label.first), "Not stated"); },
        table);
  }
}

}  // namespace

v1::Statement Concentrations(const NotePeriod& period) {
  NoteTable table =
      period.Begin("concentrations", "Concentrations, as net liabilities (IFRS 17.127)",
                   {"Contracts issued", "Reinsurance held"});
  AddBands(
      period, "portfolio", "By portfolio",
      [](const GroupPosition& group) { return Named(group.of.portfolio.text(), "No portfolio"); },
      table);
  AddBands(
      period, "currency", "By currency",
      [&](const GroupPosition& group) {
        const GroupTerms* terms = period.TermsOf(group);
        return Named(period.CodeOf(terms != nullptr ? terms->currency : ""), "");
      },
      table);
  AddBands(
      period, "model", "By model",
      [](const GroupPosition& group) -> Band {
        if (group.measured == nullptr) return {"none", "Prepaid costs and manual entries"};
        return {group.measured->model, ModelInWords(group.measured->model)};
      },
      table);
  AddBands(
      period, "guarantee", "By guarantee",
      [&](const GroupPosition& group) { return GuaranteeOf(period.TermsOf(group)); }, table);
  AddLabels(period, table);
  return table.Done();
}

}  // namespace accrete
