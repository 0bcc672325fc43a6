// Runs a group through its recognition and closes.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "calculators/contracts/events.h"
#include "calculators/investments/pool.h"

namespace accrete {

// Why an event of a group must wait, if it is dated before any recognition.
std::string NotRecognisedOn(Date date);

// The recognition that defines a group: the earliest whose curves are published. Null if none.
const Dated<Recognition>* DefiningRecognition(const GroupEvents& events, const Market& market);

// What the groups of a pool expect to pay into it after a valuation. Account payouts are left out,
// because they follow from the pool's return.
Flows NetFlowsOf(std::span<const GroupEvents> groups, Valuation valuation, const Market& market);

struct GroupRun {
  std::vector<Period> periods;
  // Whether the recognition applied.
  bool recognised = false;
};

// `cash` is by date, and `pool` is asked for only if the group depends on it.
GroupRun RunGroup(const GroupEvents& events, std::span<const DayCash> cash,
                  const std::function<const Pool&(const PoolId&)>& pool, const RunContext& context);

}  // namespace accrete
