#include "services/server/grpc/call_watch.h"

#include "services/server/runtime/writer.h"

namespace accrete {

void CallWatch::Check() const {
  const Clock::time_point now = Clock::now();
  if (Clock::time_point due = next_look_;
      now >= due && next_look_.compare_exchange_strong(due, now + kPause)) {
    if (call_.given_up()) left_ = true;
  }
  if (left_) throw Abandoned();
}

Progress CallWatch::progress() const {
  return [this](std::string_view task, uint64_t done, uint64_t total) {
    Check();
    call_.progress(task, done, total);
  };
}

}  // namespace accrete
