#include "services/server/grpc/call_watch.h"

#include "services/server/runtime/writer.h"

namespace accrete {

void CallWatch::Check() const {
  const Clock::time_point now = Clock::now();
  if (Clock::time_point due = next_look_;
      now >= due && next_look_.compare_exchange_strong(due, now + kPause)) {
    if (call_.context.IsCancelled()) left_ = true;
  }
  if (left_) throw Abandoned();
}

std::optional<std::string> WatchedView::Get(std::string_view key) const {
  watch_.Check();
  return view_.Get(key);
}

void WatchedView::Scan(std::string_view prefix, std::string_view from, const Visitor& visit) const {
  view_.Scan(prefix, from, [&](std::string_view key, std::string_view value) {
    watch_.Check();
    return visit(key, value);
  });
}

}  // namespace accrete
