// The check of far dates, for a valuation that is not posted.
#pragma once

#include <optional>
#include <string>

#include "services/engine/checks/check.h"

namespace accrete {

// What a provisional close assumes, if it lies far beyond the book's events.
std::optional<std::string> WarningOfFarValuation(const Inspection& in, Date valued_on);

}  // namespace accrete
