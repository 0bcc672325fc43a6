// The time of a commit is taken before it is calculated. So that the answer for a past time never
// changes, a writer claims the time until its commits can be read, and a reader waits for that.
//
// A claim is a lock on the byte of the store's FORMAT file that has the time as its offset. So it
// reaches readers in other processes, writes nothing, and ends with a writer that dies.
#pragma once

#include <cstdint>
#include <filesystem>

#include "ledger/base/descriptor.h"

namespace accrete {

// Microseconds since 1970. Within a process it never goes back.
int64_t NowMicros();

// Covers the commits that take their time while it lives.
class TimeClaim {
 public:
  TimeClaim() = default;
  // Throws Failure.
  explicit TimeClaim(const std::filesystem::path& store);

 private:
  Descriptor file_;
};

// Whether a commit that cannot be read yet may have this time or an earlier one.
bool IsTimeClaimed(const std::filesystem::path& store, int64_t time_micros);

}  // namespace accrete
