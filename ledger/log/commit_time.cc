#include "ledger/log/commit_time.h"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <system_error>

#include "ledger/base/error.h"
#include "ledger/log/held_directory.h"

namespace accrete {
namespace {

[[noreturn]] void CannotLock(const std::filesystem::path& store) {
  throw Failure(HeldDirectory::WithNames(fmt::format("cannot lock {}/FORMAT: {}", store.string(),
                                                     std::generic_category().message(errno))));
}

}  // namespace

int64_t NowMicros() {
  static std::atomic<int64_t> latest = 0;
  const auto since_1970 = std::chrono::system_clock::now().time_since_epoch();
  const int64_t now = std::chrono::duration_cast<std::chrono::microseconds>(since_1970).count();
  int64_t before = latest;
  while (before < now && !latest.compare_exchange_weak(before, now)) {
  }
  return std::max(before, now);
}

TimeClaim::TimeClaim(const std::filesystem::path& store) : file_(store / "FORMAT", O_RDONLY) {
  struct flock byte = {.l_type = F_RDLCK, .l_whence = SEEK_SET, .l_start = NowMicros(), .l_len = 1};
  if (!file_ || fcntl(file_.number(), F_OFD_SETLK, &byte) != 0) CannotLock(store);
}

bool IsTimeClaimed(const std::filesystem::path& store, int64_t time_micros) {
  const Descriptor file(store / "FORMAT", O_RDONLY);
  if (!file || time_micros < 0) return false;
  struct flock bytes = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_len = time_micros + 1};
  // Where nothing can be locked, as on some read-only media, nothing can have been claimed.
  return fcntl(file.number(), F_OFD_GETLK, &bytes) == 0 && bytes.l_type != F_UNLCK;
}

}  // namespace accrete
