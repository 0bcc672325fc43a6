// The analysis of change. docs/analysis.md describes its rows.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "ledger/chart/figures.h"
#include "projections/statements/disclosures.h"

namespace accrete {

struct AnalysisRow {
  std::string_view step;
  std::string_view label;
  std::string reason;
  // By figures::Change::Column.
  std::array<Money, figures::Change::kColumns> amounts{};
};

// From the opening balances to the closing ones.
std::vector<AnalysisRow> DrawAnalysis(const DisclosureInputs& period);

}  // namespace accrete
