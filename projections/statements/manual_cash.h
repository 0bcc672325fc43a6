// The manual entries that moved cash. Balances net them with the day's accruals, so they come from
// the journal.
#pragma once

#include "ledger/chart/steps.h"
#include "ledger/log/commit_log.h"
#include "projections/balances.h"

namespace accrete {

// No entry has these.
namespace steps {
inline constexpr StepInfo kManualReceipt{"manual_receipt"};
inline constexpr StepInfo kManualPayment{"manual_payment"};
}  // namespace steps

// One of those two, or empty for an entry that moves no cash.
Step ManualCashStep(const Entry& entry);

// Their postings in some days, under one of those two steps. What was reversed on its own day is
// left out. With `undeferred`, entries that a lock deferred have their own dates.
MovementsByKey ManualCash(const CommitLog& log, uint64_t commit, const Filter& filter, Date from,
                          Date through, bool undeferred);

}  // namespace accrete
