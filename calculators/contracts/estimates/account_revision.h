// The first part of a close's revision: actual cash, the formula, new terms and declarations.
#pragma once

#include "calculators/contracts/estimates/revision.h"

namespace accrete {

// Takes `revision.estimates` from those of the opening, with a running account, to the close.
void ReviseAccount(const Group& group, const GroupState& opening, Date close, const Curves& current,
                   const Recorder& note, Revision& revision);

// Once nothing more changes: keeps the account at its last anniversary for the next close, and
// drops the days of the formula before that.
void SettleAccount(const Group& group, Date close, Revision& revision);

}  // namespace accrete
