// What a pool needs to know of its groups.
#pragma once

#include <memory>
#include <vector>

#include "calculators/contracts/terms/validation.h"

namespace accrete {

// A group with its cash.
struct LoadedGroup {
  ValidGroup valid;
  // As its measurement counts it, if it is recognised.
  std::vector<DayCash> cash;
};

using PoolMembers = std::vector<std::shared_ptr<const LoadedGroup>>;

// Whether the pool projects it from its start, and so needs even the updates that were restated.
inline bool NeedsEveryUpdate(const Recognition& terms) { return terms.life() != nullptr; }

// Each is recognised, in the pool's currency, and has just the cash that had not passed by the day
// of `forward`. None of the result depends on how any group is measured. The market must outlive
// it.
Pool::Members SummaryOf(PoolMembers members, const Pool::Forward& forward, const Market& market);

}  // namespace accrete
