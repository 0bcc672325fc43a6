// What looks mistyped in a mapping, and in the accounts of a trial balance.
#pragma once

#include <string>
#include <vector>

#include "services/queries/scope.h"

namespace accrete {

// A mistyped rule fits nothing, and its account falls to the rule above it unnoticed.
std::vector<std::string> NotesOnMapping(const v1::GlMapping& mapping, const Scope& scope);

// An account without the decimals or separators that a spreadsheet gives a number. Any other text
// comes back as it is.
std::string Unformatted(const std::string& account);

}  // namespace accrete
