// What the answers have in common that are drawn from the groups' measurements.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "projections/statements/disclosures.h"
#include "services/engine/what_if.h"
#include "services/queries/columns.h"
#include "services/queries/selection.h"

namespace accrete {

// One period. Throws BadInput, in which `what` names the answer.
struct GroupsPeriod {
  GroupsPeriod(const Scope& scope, const auto& request, std::string_view what)
      : GroupsPeriod(scope, request.from(), request.as_of(), request.filter(), what) {}
  GroupsPeriod(const Scope& scope, const std::string& from, const std::string& as_of,
               const v1::Filter& stated, std::string_view what);

  [[nodiscard]] std::string Note() const;

  Columns columns;
  Filter filter;
  // Nothing if the book has no entries.
  std::optional<DisclosureInputs> inputs;
};

// What a reader should know of the groups up to a day, and of what is pending.
std::vector<std::string> NotesOn(const Scope& scope, const WhatIfResult& found,
                                 const Filter& filter, Date last);

}  // namespace accrete
