// Ends the work of a call whose caller has left.
#pragma once

#include <atomic>
#include <chrono>

#include "services/server/grpc/call.h"

namespace accrete {

// Any thread may ask, as often as it likes. The connection is asked only now and then.
class CallWatch {
 public:
  explicit CallWatch(const Call& call) : call_(call) {}

  // Throws Abandoned.
  void Check() const;
  // It checks, and tells the call.
  [[nodiscard]] Progress progress() const;

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds kPause{50};

  const Call& call_;
  mutable std::atomic<Clock::time_point> next_look_ = Clock::now() + kPause;
  mutable std::atomic<bool> left_ = false;
};

}  // namespace accrete
