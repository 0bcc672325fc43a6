#include "calculators/contracts/methods/treatment.h"

#include <fmt/format.h>

#include <array>

#include "calculators/contracts/methods/method.h"

namespace accrete {
namespace {

struct Refinement {
  std::string_view name;
  bool Treatment::*used;
  // What a method must be for it, and the names of such methods. Null: any.
  bool FinanceMethod::*needs = nullptr;
  std::string_view methods;

  [[nodiscard]] bool Suits(const FinanceMethod& method) const {
    return needs == nullptr || method.*needs;
  }
};

constexpr std::array<Refinement, 3> kRefinements = {{
    {"day_one_oci", &Treatment::day_one_oci, &FinanceMethod::follows_book_yield, "BOOK_YIELD"},
    {"blend_with_current", &Treatment::blend_with_current},
    {"offset_realised_gains", &Treatment::offset_realised_gains, &FinanceMethod::solves_yield,
     "LEVEL_YIELD and PROJECTED_CREDITING"},
}};

}  // namespace

Treatment Treatment::Of(const AccountingPolicy& policy) {
  return {policy.finance_method, policy.day_one_oci, policy.blend_with_current,
          policy.offset_realised_gains};
}

void Treatment::ApplyTo(AccountingPolicy& policy) const {
  policy.finance_method = method;
  policy.day_one_oci = day_one_oci;
  policy.blend_with_current = blend_with_current;
  policy.offset_realised_gains = offset_realised_gains;
}

void Treatment::ApplyTo(GroupEvents& events) const {
  for (Recognition& terms : events.recognitions) {
    if (!WhyNotFor(terms).empty()) continue;
    ApplyTo(terms.policy);
    events.method_changes.clear();
  }
}

Treatment Treatment::ChangedTo(const FinanceMethod& other) const {
  Treatment changed{&other};
  for (const Refinement& refinement : kRefinements)
    changed.*refinement.used = this->*refinement.used && refinement.Suits(other);
  return changed;
}

std::vector<std::string_view> Treatment::Refinements() const {
  std::vector<std::string_view> names;
  for (const Refinement& refinement : kRefinements) {
    if (this->*refinement.used) names.push_back(refinement.name);
  }
  return names;
}

std::optional<FieldProblem> Treatment::Problem() const {
  for (const Refinement& refinement : kRefinements) {
    if (this->*refinement.used && !refinement.Suits(*method))
      return FieldProblem{refinement.name,
                          fmt::format("applies only to {}; remove it", refinement.methods)};
  }
  return std::nullopt;
}

std::string_view Treatment::WhyNotFor(const Recognition& terms) const {
  if (const std::string_view why = terms.WhyNot(*method); !why.empty()) return why;
  if (Refinements().empty()) return "";
  if (terms.model != Model::kGeneral) return "the refinements go only with the general model";
  if (day_one_oci && terms.acquired) return "day_one_oci does not go with acquired contracts";
  return terms.pool.empty() ? "the refinements follow a pool, and the group names none" : "";
}

}  // namespace accrete
