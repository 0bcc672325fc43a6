// What the groups of a pool expect to pay into it and to take out.
#pragma once

#include <vector>

#include "calculators/contracts/terms/validation.h"

namespace accrete {

struct PoolMember {
  // It is recognised.
  ValidGroup group;
  // As its measurement counts it. Needed only with an account.
  std::vector<DayCash> cash;
};

// The market must outlive the result.
Pool::Members FlowsOf(std::vector<PoolMember> members, const Market& market);

}  // namespace accrete
