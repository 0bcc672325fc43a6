// Waits for other threads and processes.
#pragma once

#include <algorithm>
#include <chrono>
#include <functional>
#include <thread>

namespace accrete {

// Whether the condition comes to hold within two minutes.
inline bool Eventually(const std::function<bool()>& condition) {
  using std::chrono::milliseconds;
  const auto limit = std::chrono::steady_clock::now() + std::chrono::minutes(2);
  for (milliseconds pause(1); !condition(); pause = std::min(pause * 2, milliseconds(20))) {
    if (std::chrono::steady_clock::now() > limit) return false;
    std::this_thread::sleep_for(pause);
  }
  return true;
}

}  // namespace accrete
