// A made-up life insurer of any size, for trials and benchmarks. docs/performance.md describes it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

#include "ledger/base/progress.h"

namespace accrete {

struct BookPlan {
  uint64_t seed = 1;
  std::string book = "generated";
  uint64_t groups = 100;
  uint64_t lots = 500;
  // Premiums, benefits and expenses, over all months.
  uint64_t events = 100'000;
  // Of activity from January 2021, each with its close.
  int months = 12;
  // Of each group's estimates.
  int horizon = 600;
  bool protobuf = false;
  // It has accounts, daily curves, prices, trades and quarterly estimates, and so grows with age.
  bool lifelike = false;
};

// Writes files that sort in the order in which they are to be ingested. The same plan gives the
// same bytes on any machine. Throws BadInput unless the directory is new or empty.
void Generate(const BookPlan& plan, const std::filesystem::path& directory,
              const Progress& progress);

}  // namespace accrete
