// The policies that the groups follow, and what the insurer says of them (IFRS 17.97, 117-119,
// 121).
#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "ledger/chart/figures.h"
#include "projections/statements/policy_notes.h"
#include "services/queries/notes/note_period.h"

namespace accrete {
namespace {

// "LEVEL_YIELD" is "Level yield".
std::string MethodInWords(std::string name) {
  for (char& c : std::span(name).subspan(1))
    c = c == '_' ? ' ' : static_cast<char>(std::tolower(c));
  return name == "Mirroring fasb" ? "Mirroring, in the FASB's form" : name;
}

// The groups by the choice that each makes on one matter.
class Choices {
 public:
  void Add(const std::string& key, NoteTable::Cell choice, const GroupPosition& group) {
    auto& [cell, groups] = by_key_[key];
    cell = std::move(choice);
    groups.push_back(group.of.group.text());
  }
  void Add(bool chosen, const char* yes, const char* no, const GroupPosition& group) {
    Add(chosen ? "yes" : "no", chosen ? yes : no, group);
  }
  void AddStated(const std::string& text, const GroupPosition& group) {
    Add(Or(text, "not_stated"), Or(text, kNotStated), group);
  }
  void Write(const std::string& key, const std::string& label, NoteTable& table) const {
    for (const auto& [choice, found] : by_key_)
      table.Item(fmt::format("{}:{}", key, choice), label, {found.first, Listed(found.second)});
  }

 private:
  std::map<std::string, std::pair<NoteTable::Cell, std::vector<std::string>>> by_key_;
};

void AddAllocation(const GroupPosition& group, const AccountingPolicy& policy,
                   const v1::FactsStated& facts, std::map<std::string, Choices>& matters) {
  matters["allocation_reason"].AddStated(facts.allocation_reason(), group);
  matters["financing_component"].Add(policy.financing_component,
                                     "Earns interest at the locked rates",
                                     "Not adjusted for the time value of money", group);
  matters["undiscounted_claims"].Add(policy.undiscounted_claims, "Not discounted", "Discounted",
                                     group);
  matters["expense_acquisition_costs"].Add(policy.expense_acquisition_costs, "Expensed when paid",
                                           "Amortised over the cover", group);
}

}  // namespace

v1::Statement PoliciesApplied(const NotePeriod& period) {
  std::map<std::string, Choices> matters;
  for (const GroupPosition& group : period.groups()) {
    const GroupTerms* terms = period.TermsOf(group);
    if (terms == nullptr) continue;
    const Measurement& measured = *group.measured;
    const v1::FactsStated facts = period.facts.OfGroup(group.of);
    matters["model"].Add(measured.model, ModelInWords(measured.model), group);
    matters["finance_method"].Add(measured.finance_method, MethodInWords(measured.finance_method),
                                  group);
    if (facts.has_confidence_level()) {
      matters["confidence_level"].Add(fmt::format("{}", facts.confidence_level()),
                                      facts.confidence_level(), group);
    } else {
      matters["confidence_level"].AddStated("", group);
    }
    if (group.Is(models::kPremiumAllocation)) {
      AddAllocation(group, terms->policy, facts, matters);
      continue;
    }
    matters["discount_risk_adjustment"].Add(terms->policy.discount_risk_adjustment,
                                            "Split between service and finance",
                                            "All in the service result", group);
    matters["coverage_units"].Add(terms->states_units, "As estimated for the group",
                                  "By the passage of the cover", group);
  }
  NoteTable table =
      period.Begin("policies", "Policies applied (IFRS 17.97, 117-119)", {"Policy", "Groups"});
  const auto write = [&](const char* key, const char* label) {
    matters[key].Write(key, label, table);
  };
  table.Section("Measurement");
  write("model", "Model");
  write("finance_method", "Finance expense in profit or loss");
  write("coverage_units", "Release of the CSM");
  table.Section("Risk adjustment");
  write("confidence_level", "Confidence level");
  write("discount_risk_adjustment", "Its changes");
  table.Section("Premium allocation approach");
  write("allocation_reason", "Why it may be used");
  write("financing_component", "Remaining coverage");
  write("undiscounted_claims", "Incurred claims");
  write("expense_acquisition_costs", "Acquisition costs");
  table.Section("In the insurer's words");
  for (const auto& [topic, text] : period.facts.words())
    table.Item(fmt::format("{}words:{}", period.prefix, topic), period.prefix + topic, {text});
  return table.Done();
}

}  // namespace accrete
