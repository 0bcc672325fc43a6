#include "services/cli/interruption.h"

#include <unistd.h>

#include <atomic>
#include <csignal>

#include "ledger/base/error.h"
#include "services/support/scratch.h"

namespace accrete {
namespace {

// The signal that came, or 0.
std::atomic<int> interruption = 0;

void EndNow(int /*alarm*/) {
  const int signal = interruption != 0 ? interruption.load() : SIGALRM;
  static_cast<void>(std::signal(signal, SIG_DFL));
  static_cast<void>(std::raise(signal));
}

void OnInterruption(int signal) {
  constexpr unsigned kSecondsToTidy = 3;
  if (interruption.exchange(signal) != 0 || !ScratchDirectory::AnyExists()) return EndNow(signal);
  alarm(kSecondsToTidy);
}

}  // namespace

void WatchForInterruption() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    // A job in the background, or under nohup, is meant to go on.
    if (std::signal(signal, OnInterruption) == SIG_IGN)
      static_cast<void>(std::signal(signal, SIG_IGN));
  }
  static_cast<void>(std::signal(SIGALRM, EndNow));
}

void ThrowIfInterrupted() {
  if (interruption != 0) throw Failure("interrupted");
}

void EndIfInterrupted() {
  if (interruption != 0) EndNow(0);
}

}  // namespace accrete
