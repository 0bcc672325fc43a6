// Reads the options that name periods and finance methods. Both throw BadInput.
#pragma once

#include <string>

#include "accrete/v1/queries.pb.h"
#include "services/cli/arguments.h"

namespace accrete {

v1::Periods PeriodsOf(const Arguments& arguments);

// As in "level-yield+blend-with-current", or "posted".
v1::Treatment TreatmentNamed(const std::string& text);

}  // namespace accrete
