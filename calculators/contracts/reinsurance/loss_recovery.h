// The loss-recovery component of reinsurance held (IFRS 17.66A-66B, B119C-B119F).
#pragma once

#include <string>

#include "calculators/contracts/group_journal.h"

namespace accrete {

// Follows each underlying group's loss component from `after` to now, or at recognition from its
// start. A new loss is recovered in the ceded share. What is recovered then runs off, earns
// interest and is reversed in step with that loss component. Returns a warning, or "".
std::string RecoverLosses(const GroupJournal& journal, Date after);

}  // namespace accrete
