// What a pool needs to know of its groups.
#pragma once

#include <vector>

#include "calculators/contracts/terms/validation.h"

namespace accrete {

struct PoolMember {
  // It is recognised, in the pool's currency.
  ValidGroup group;
  // As its measurement counts it.
  std::vector<DayCash> cash;
};

// None of it depends on how any group is measured. The market must outlive the result.
Pool::Members SummaryOf(std::vector<PoolMember> members, const Market& market);

}  // namespace accrete
