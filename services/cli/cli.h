// The `accrete` program.
#pragma once

#include <ostream>
#include <string>
#include <vector>

namespace accrete {

// `words` are the arguments, without the program's name. Returns the exit status.
int RunCli(const std::vector<std::string>& words, std::ostream& out, std::ostream& err,
           bool interactive);

}  // namespace accrete
