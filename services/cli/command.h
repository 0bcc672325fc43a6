// A command of the `accrete` program.
#pragma once

#include <ostream>

#include "ledger/base/progress.h"
#include "services/cli/flags.h"

namespace accrete {

enum class Exit { kDone = 0, kFailed = 1, kBadInput = 2, kPending = 3 };

struct Console {
  std::ostream& out;
  std::ostream& err;
  // It shows on a terminal, and throws after Ctrl-C.
  Progress progress = NoProgress;
};

// Its members are its options.
class Command {
 public:
  virtual ~Command() = default;

  // Gives its name, and binds each flag to a member.
  virtual void Declare(Flags& flags) = 0;
  // False for one that runs until it is stopped.
  [[nodiscard]] virtual bool Finishes() const { return true; }
  // Once they are parsed. Throws BadInput or Failure.
  [[nodiscard]] virtual Exit Run(const Console& console) const = 0;
};

}  // namespace accrete
