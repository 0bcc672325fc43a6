#include "services/cli/interruption.h"

#include <unistd.h>

#include <atomic>
#include <csignal>

#include "ledger/base/error.h"
#include "services/support/scratch.h"

namespace accrete {
namespace {

std::atomic<bool> interrupted = false;

void EndNow(int /*signal*/) {
  static_cast<void>(std::signal(SIGINT, SIG_DFL));
  static_cast<void>(std::raise(SIGINT));
}

void OnInterruption(int signal) {
  constexpr unsigned kSecondsToTidy = 3;
  if (interrupted.exchange(true) || !ScratchDirectory::AnyExists()) return EndNow(signal);
  alarm(kSecondsToTidy);
}

}  // namespace

void WatchForInterruption() {
  // A job in the background is meant to go on.
  if (std::signal(SIGINT, OnInterruption) == SIG_IGN)
    static_cast<void>(std::signal(SIGINT, SIG_IGN));
  static_cast<void>(std::signal(SIGALRM, EndNow));
}

void ThrowIfInterrupted() {
  if (interrupted) throw Failure("interrupted");
}

void EndIfInterrupted() {
  if (interrupted) EndNow(SIGINT);
}

}  // namespace accrete
