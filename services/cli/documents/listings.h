// Answers as rows of text, which the command line and the workbook both show.
#pragma once

#include <string>
#include <vector>

#include "accrete/v1/outlook.pb.h"
#include "accrete/v1/subledger.pb.h"

namespace accrete {

struct Listing {
  enum class Kind { kText, kDate, kAmount, kRate, kNumber };
  struct Column {
    // As CSV heads it.
    std::string name;
    Kind kind = Kind::kText;
  };

  std::vector<Column> columns;
  // A rate is a fraction.
  std::vector<std::vector<std::string>> rows;
};

// Each label that any lot has gets a column, after the others.
Listing ListingOf(const v1::ListHoldingsResponse& holdings);
// With `for_people`, one label takes the place of the step and the reason.
Listing ListingOf(const v1::GetAnalysisResponse& analysis, bool for_people);
Listing ListingOf(const v1::GetSensitivitiesResponse& sensitivities);

}  // namespace accrete
