// What the layout of IFRS 18 takes from a book's events.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "projections/statements/statements.h"
#include "services/queries/scope.h"

namespace accrete {

// Throws BadInput for a layout that this version does not have.
bool IsIfrs18(v1::Layout layout);

// `groups` are as measured on the last day.
SubjectKinds KindsOf(const Scope& scope, const Movements& movements, const Filter& filter,
                     Date last, std::span<const Measurement> groups);

// It names the accounts of profit that lie outside the chart, since they may be of any category.
std::optional<std::string> NoteOnOwnAccounts(const Movements& movements, const Filter& filter,
                                             Date from, Date last);

}  // namespace accrete
