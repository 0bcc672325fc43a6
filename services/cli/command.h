// A command of the `accrete` program.
#pragma once

#include <ostream>

#include "services/cli/flags.h"

namespace accrete {

enum class Exit { kDone = 0, kFailed = 1, kBadInput = 2, kPending = 3 };

struct Console {
  std::ostream& out;
  std::ostream& err;
  // Whether `err` is a terminal, on which long runs show their progress.
  bool interactive = false;
};

// Its members are its options.
class Command {
 public:
  virtual ~Command() = default;

  // Gives its name, and binds each flag to a member.
  virtual void Declare(Flags& flags) = 0;
  // Once they are parsed. Throws BadInput or Failure.
  [[nodiscard]] virtual Exit Run(const Console& console) const = 0;
};

}  // namespace accrete
