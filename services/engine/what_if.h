// Runs the calculators on other assumptions. Nothing is stored, and locks do not apply.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "calculators/contracts/methods/method.h"
#include "ledger/base/progress.h"
#include "projections/filter.h"
#include "services/engine/subject_runner.h"

namespace accrete {

struct WhatIf {
  // Nothing dated later is calculated.
  Date through;
  // As if the book were closed on that date.
  bool close = false;
  // As if every group had it.
  std::optional<Treatment> treatment;
  // Only these lots and groups are calculated.
  Filter filter;
};

struct WhatIfResult {
  // What would be booked beyond what is posted, as nodes of balances.
  std::vector<std::string> movements;
  // Each group as it would last be measured.
  std::vector<Measurement> groups;
  // The groups that kept their own treatment, by the reason.
  std::map<std::string, std::vector<std::string>> untreated;
  // What could not be calculated, and what a close far ahead assumes.
  std::vector<std::string> notes;
};

WhatIfResult RunWhatIf(const EventSource& events, const CommitHeader& known, const WhatIf& what_if,
                       const Progress& progress);

}  // namespace accrete
