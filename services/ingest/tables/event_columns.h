// What each column of a table of events stands for.
#pragma once

#include <optional>
#include <vector>

#include "services/ingest/tables/event_fields.h"

namespace accrete {

struct EventColumn {
  enum class Role {
    kIgnored,
    kField,
    kLabel,
    // Long estimates with a column for each kind.
    kFlowOfKind,
    // The columns of wide estimates, and of a wide curve.
    kFlowOnDate,
    kRateForTerm,
    kRateToDate,
  };

  [[nodiscard]] bool IsWide() const { return role > Role::kFlowOfKind; }

  Role role = Role::kIgnored;
  // What its cells are read as.
  const EventField* field = nullptr;
  v1::Estimate::Kind kind = v1::Estimate::KIND_UNSPECIFIED;
  double years = 0;
  Date date;
  std::string label;
};

// As a heading names it: "claim" or "claims".
std::optional<v1::Estimate::Kind> KindOfEstimateNamed(const std::string& name);

// Dates are left for the caller to fill in. Throws BadRow.
std::vector<EventColumn> MeaningsOf(const Grid& grid, const EventFields& fields,
                                    const TableOptions& options);

// Of each column that is left out, though its heading is all but that of a field.
std::vector<std::string> WarningsOfColumns(const Grid& grid,
                                           const std::vector<EventColumn>& columns,
                                           const EventFields& fields, const TableOptions& options);

}  // namespace accrete
