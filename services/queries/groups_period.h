// What the answers have in common that are drawn from the groups' measurements.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "projections/presented.h"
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
               const v1::Filter& stated, std::string_view what, const Viewpoint& viewpoint = {});

  [[nodiscard]] std::string Note() const;
  // An upgrade adds totals to past measurements, but a locked day keeps showing its own. Without
  // them, the first open period would be given those of all earlier ones.
  [[nodiscard]] std::vector<Measurement> OpeningAsUpgraded(const Scope& scope) const;

  Columns columns;
  v1::Filter stated_filter;
  // It leaves out what is eliminated.
  Filter filter;
  Presented presented;
  // Nothing if the book has no entries.
  std::optional<DisclosureInputs> inputs;

 private:
  double mean_rate_ = 1;
};

// What a reader should know of the groups up to a day, and of what is pending.
std::vector<std::string> NotesOn(const Scope& scope, const WhatIfResult& found,
                                 const Filter& filter, Date last);

}  // namespace accrete
