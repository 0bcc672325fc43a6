// The premium allocation approach (IFRS 17.55-59): the liability for remaining coverage is what was
// received and is not yet earned.
#pragma once

#include "calculators/contracts/group_close.h"

namespace accrete {

// Posts the loss of a group or a tranche that is onerous from its first day. `received` is what it
// has already brought in.
void AdmitAllocated(const GroupJournal& journal, const StepInfo& step, const ExpectedCashFlows& own,
                    Money received, std::string_view loss_account);

// Earns premiums and acquisition costs up to a close, and tests whether the rest is onerous.
// Returns the share of the period's opening cover that is left.
double Allocate(GroupClose& close);

}  // namespace accrete
