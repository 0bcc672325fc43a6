// The liability for incurred claims, by accident year (IFRS 17.40(b), 42). It is the same under
// every model.
#pragma once

#include <string>

#include "calculators/contracts/group_journal.h"

namespace accrete {

// Measures each accident year at a close. `opening` is the group as it was last measured. What is
// overdue stays a liability until it is paid or estimated again, and what is paid beyond the
// estimate, or without one, is an expense. Returns a warning, or "".
std::string CloseClaims(const GroupJournal& journal, const GroupState& opening);

// Empty if the accident year has an estimate that is dated in that time.
std::string WarningIfNotEstimated(const Group& group, int year, Date after, Date through);

}  // namespace accrete
