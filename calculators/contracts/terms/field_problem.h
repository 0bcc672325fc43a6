// What the rules refuse in an event, for its parser to report.
#pragma once

#include <string>
#include <string_view>

namespace accrete {

struct FieldProblem {
  // Its path, within the message that was checked.
  std::string_view field;
  // It continues the sentence that the path begins, and ends with the mend.
  std::string why;
};

}  // namespace accrete
