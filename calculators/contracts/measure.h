// The two occasions on which a group is measured. Each throws BadInput if it cannot be.
#pragma once

#include <string>

#include "calculators/contracts/group.h"

namespace accrete {

// Returns the group's first state, and appends its entries and its measurement.
GroupState Recognise(const Group& group, Working* working, Outcome& outcome);

// Moves `state` to the close. `actual` is the period's cash.
void CloseGroup(const Group& group, Close close, const DayCash& actual, GroupState& state,
                Working* working, Outcome& outcome);

// What both report.
Measurement Measure(const Group& group, const GroupState& state, const Expectation& expectation,
                    const Crediting* crediting, std::string warning);

}  // namespace accrete
