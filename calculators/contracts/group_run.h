// Runs a group through its recognition and closes.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "calculators/contracts/group.h"
#include "calculators/contracts/terms/validation.h"

namespace accrete {

using GroupInspector = std::function<void(const Group&, const GroupState&)>;

// What lies around a group. Each is asked for only if the group depends on it.
struct GroupInputs {
  // As CountedCash has it. What had passed by the group's `loaded_after` may be left out.
  std::span<const DayCash> cash;
  const PoolSource* pool = nullptr;
  // The losses of a ceded group, at least those dated after a date.
  std::function<UnderlyingLosses(const GroupId&, Date after)> losses;
  // Leaves a foreign group's result in its own currency.
  bool untranslated = false;
  // If set, it is shown the group and its last measurement, in its own currency. It may be called
  // again, once more history is loaded.
  GroupInspector inspect;
};

struct GroupRun {
  std::vector<PeriodResult> periods;
  // Whether the recognition applied.
  bool recognised = false;
};

GroupRun RunGroup(const ValidGroup& group, const GroupInputs& inputs, const RunContext& context);

}  // namespace accrete
