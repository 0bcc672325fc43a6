// Runs a group through its recognition and closes.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "calculators/contracts/group.h"
#include "calculators/contracts/terms/sifting.h"

namespace accrete {

// What lies around a group. Each is asked for only if the group depends on it.
struct Surroundings {
  // By date. These are in the book's currency.
  std::vector<DayCash> cash;
  std::function<const Pool&(const PoolId&)> pool;
  // The losses of a ceded group, at least those dated after a date.
  std::function<UnderlyingLosses(const GroupId&, Date after)> losses;
  // Leaves a foreign group's result in its own currency.
  bool untranslated = false;
};

struct GroupRun {
  std::vector<Period> periods;
  // Whether the recognition applied.
  bool recognised = false;
};

GroupRun RunGroup(const SiftedGroup& group, const Surroundings& around, const RunContext& context);

}  // namespace accrete
