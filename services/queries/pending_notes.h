// What an answer says of the events that its figures leave out.
#pragma once

#include <string>
#include <vector>

#include "services/queries/scope.h"

namespace accrete {

// Their number, and the first few lots and groups that they hold up by a date. Empty if there are
// none.
std::vector<std::string> NotesOnPending(const Scope& scope, Date through);

}  // namespace accrete
