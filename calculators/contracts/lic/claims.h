// The liability for incurred claims, by accident year (IFRS 17.40(b), 42). It is the same under
// every model.
#pragma once

#include "calculators/contracts/group_journal.h"

namespace accrete {

// Measures each accident year at a close. `opening` is the group as it was last measured.
//
// A payment uses up the earliest expected amounts, and the risk adjustment falls in step. What is
// overdue stays a liability until it is paid or estimated again.
void CloseClaims(const GroupJournal& journal, const GroupState& opening);

}  // namespace accrete
