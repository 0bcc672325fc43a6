#include "calculators/contracts/events.h"

#include "calculators/methods/method.h"

namespace accrete {

bool Recognition::DependsOnPool() const {
  return policy.finance_method->uses_pool || policy.blend_with_current ||
         policy.offset_realised_gains || (account && account->participation);
}

}  // namespace accrete
