// A finance method with its refinements, and which of them go together.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "calculators/contracts/terms/events.h"
#include "calculators/contracts/terms/field_problem.h"

namespace accrete {

struct Treatment {
  // Never null.
  const FinanceMethod* method = nullptr;
  bool day_one_oci = false;
  bool blend_with_current = false;
  bool offset_realised_gains = false;

  static Treatment Of(const AccountingPolicy& policy);
  void ApplyTo(AccountingPolicy& policy) const;
  // Replaces a group's own treatment and its changes of method, unless its terms rule that out.
  void ApplyTo(GroupEvents& events) const;

  // Another method, with those of the refinements that suit it.
  [[nodiscard]] Treatment ChangedTo(const FinanceMethod& other) const;
  // The names of those in use.
  [[nodiscard]] std::vector<std::string_view> Refinements() const;
  // The first of them that does not suit the method.
  [[nodiscard]] std::optional<FieldProblem> Problem() const;
  // Why a group cannot have this treatment. Empty if it can.
  [[nodiscard]] std::string_view WhyNotFor(const Recognition& terms) const;
};

}  // namespace accrete
