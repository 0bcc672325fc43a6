// What each measurement model allows in the terms of a group.
#pragma once

#include <optional>

#include "calculators/contracts/terms/field_problem.h"
#include "calculators/contracts/terms/terms.h"

namespace accrete {

// The first term that does not go with the model or with the other terms.
std::optional<FieldProblem> ProblemWith(const Recognition& terms);

}  // namespace accrete
