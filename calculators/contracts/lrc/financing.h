// The premium allocation approach for cover with a significant financing component (IFRS 17.56).
#pragma once

#include "calculators/contracts/group_close.h"

namespace accrete {

// What has reached profit or loss since recognition.
struct Allocated {
  double premiums = 0;
  double costs = 0;
};

// Posts the period's interest on the liability, on the locked curve (B72(d)). `share` of the cover
// has passed, and the liability keeps the rest of the value of all premiums and acquisition costs.
Allocated AccreteAndAllocate(GroupClose& close, double share);

}  // namespace accrete
