#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <iostream>

#ifdef ACCRETE_MIMALLOC
#include <mimalloc.h>
#endif

#include "services/cli/cli.h"
#include "services/cli/interruption.h"

int main(int argc, char** argv) {
#ifdef ACCRETE_MIMALLOC
  // A close touches hundreds of megabytes once, and small pages make that slow.
  mi_option_set_enabled(mi_option_large_os_pages, true);
#endif
  // A limit on file size should fail a write, as a full disk does, and not end the process.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  // A store keeps all of its table files open, and a shell allows only 1,024 unless asked.
  if (rlimit files{}; getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
  }
  std::ios::sync_with_stdio(false);
  accrete::WatchForInterruption();
  const int status =
      accrete::RunCli({argv + 1, argv + argc}, std::cout, std::cerr, isatty(STDERR_FILENO) != 0);
  accrete::EndIfInterrupted();
  return status;
}
