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
  // Gathering all movements in memory pays only if they are read often.
  enum class Reading { kSeldom, kOften };
  GroupsPeriod(const Scope& scope, const std::string& from, const std::string& as_of,
               const v1::Filter& stated, std::string_view what, Reading reading,
               const Viewpoint& viewpoint = {});

  [[nodiscard]] std::string Note() const;
  // An upgrade adds totals to past measurements, but a locked day keeps showing its own. Without
  // them, the first open period would be given those of all earlier ones.
  [[nodiscard]] std::vector<Measurement> OpeningAsUpgraded(const Scope& scope) const;

  // These give the period's movements, as the viewpoint has them. The first needs kOften.
  [[nodiscard]] const Presented& presented() const { return presented_; }
  // For sums. A key may come several times, and with later days too.
  [[nodiscard]] Movements movements() const;
  // Each key once, of the accounts that it holds for.
  [[nodiscard]] MovementsByKey Gather(bool (*takes_account)(std::string_view)) const;
  [[nodiscard]] bool empty() const { return !inputs || inputs->cells.empty(); }

  Columns columns;
  v1::Filter stated_filter;
  // It leaves out what is eliminated.
  Filter filter;
  // Nothing if the book has no entries.
  std::optional<DisclosureInputs> inputs;

 private:
  // Set in place of the next, where they are not gathered.
  std::optional<Movements> posted_;
  Presented presented_;
  double mean_rate_ = 1;
};

// What a reader should know of the groups up to a day, and of what is pending.
std::vector<std::string> NotesOn(const Scope& scope, const WhatIfResult& found,
                                 const Filter& filter, Date last);

}  // namespace accrete
