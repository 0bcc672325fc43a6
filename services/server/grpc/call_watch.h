// Ends the work of a call whose caller has left.
#pragma once

#include <atomic>
#include <chrono>

#include "ledger/log/view.h"
#include "services/server/grpc/router.h"

namespace accrete {

// Any thread may ask, as often as it likes. gRPC is asked only now and then.
class CallWatch {
 public:
  explicit CallWatch(const Call& call) : call_(call) {}

  // Throws Abandoned.
  void Check() const;

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds kPause{50};

  const Call& call_;
  mutable std::atomic<Clock::time_point> next_look_ = Clock::now() + kPause;
  mutable std::atomic<bool> left_ = false;
};

// Checks at every record that is read, which all long work keeps doing.
class WatchedView final : public View {
 public:
  WatchedView(const View& view, const CallWatch& watch) : view_(view), watch_(watch) {}

  [[nodiscard]] std::optional<std::string> Get(std::string_view key) const override;
  void Scan(std::string_view prefix, std::string_view from, const Visitor& visit) const override;

 private:
  const View& view_;
  const CallWatch& watch_;
};

}  // namespace accrete
