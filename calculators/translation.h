// Lots and groups in another currency (IAS 21, IFRS 17.30). They are measured in their own, and
// their entries are translated afterwards.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "calculators/run.h"
#include "ledger/chart/accounts.h"

namespace accrete {

struct Foreign {
  // Empty: the book's, and nothing is translated.
  std::string currency;
  // The event that waits if the translation is out of range, and its subject, such as "lot b1".
  DatedRef opening;
  std::string subject;
  // Leaves the result in the subject's own currency.
  bool untranslated = false;
  // Takes the exchange differences.
  std::string_view differences_to = chart::kExchangeDifferences;
};

// Calls `run`, and translates what it gives. Transactions take the rate of their day, and what
// accrues takes the period's average. Each close moves the balances, OCI included, to its own rate.
// The difference is profit or loss. Foreign cash counts as exchanged on its day.
std::vector<PeriodResult> RunTranslated(
    const Foreign& foreign, const RunContext& context,
    const std::function<std::vector<PeriodResult>(const RunContext&)>& run);

}  // namespace accrete
