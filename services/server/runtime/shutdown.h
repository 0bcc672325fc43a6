// Tells every part of the service to stop, and keeps the first reason if that is a failure.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <string>

namespace accrete {

class Shutdown {
 public:
  void Request(std::optional<std::string> failure = std::nullopt) {
    const std::lock_guard lock(mutex_);
    if (!failure_) failure_ = std::move(failure);
    requested_ = true;
    changed_.notify_all();
  }

  [[nodiscard]] bool requested() const {
    const std::lock_guard lock(mutex_);
    return requested_;
  }
  [[nodiscard]] std::optional<std::string> failure() const {
    const std::lock_guard lock(mutex_);
    return failure_;
  }
  // Ends early if a stop is requested.
  void Sleep(std::chrono::milliseconds time) const {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, time, [this] { return requested_; });
  }

 private:
  mutable std::mutex mutex_;
  mutable std::condition_variable changed_;
  bool requested_ = false;
  std::optional<std::string> failure_;
};

}  // namespace accrete
