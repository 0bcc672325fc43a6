// Policy-level cash. Each event posts its own entry, and reaches measurement as a daily total.
#pragma once

#include "calculators/contracts/events.h"

namespace accrete {

Entry CashEntry(const Dated<Cash>& cash, const Dimensions& group);

DayCash AgainstLiability(const Dated<Cash>& cash);

}  // namespace accrete
