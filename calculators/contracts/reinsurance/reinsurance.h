// Reinsurance held (IFRS 17.60-70A). It is measured as the reinsurer would see it, by the ordinary
// close, and then turned round. So its CSM has no floor, and its "loss component" is the
// loss-recovery component.
#pragma once

#include "ledger/outcome.h"

namespace accrete {

// With the opposite signs, on the accounts of reinsurance.
Entry AsReinsuranceHeld(const Entry& entry);
void AsReinsuranceHeld(Outcome& outcome);

}  // namespace accrete
