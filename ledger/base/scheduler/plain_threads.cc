// New threads for each call, for the build under ThreadSanitizer. It cannot see how Debian's oneTBB
// synchronises, and would raise false alarms.
#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "ledger/base/scheduler.h"

namespace accrete {
namespace {

// Races should show on a machine with one core too.
std::atomic<size_t> most_threads = 4;

void OnThreads(size_t wanted, const std::function<void()>& work) {
  std::vector<std::jthread> others;
  for (size_t i = 1; i < std::min(wanted, most_threads.load()); ++i) others.emplace_back(work);
  work();
}

}  // namespace

void ScheduleEach(size_t count, const std::function<void(size_t)>& task) {
  std::atomic<size_t> next = 0;
  // A stronger order would tell the sanitizer that one task comes after another.
  const auto take = [&] { return next.fetch_add(1, std::memory_order_relaxed); };
  OnThreads(count, [&] {
    for (size_t i = take(); i < count; i = take()) task(i);
  });
}

// Each thread carries one item at a time through all three stages.
void ScheduleStages(size_t slots, const std::function<std::optional<size_t>()>& first,
                    const std::function<void(size_t)>& second,
                    const std::function<void(size_t)>& third) {
  std::mutex reading;
  size_t read = 0;
  bool ended = false;
  std::mutex taking;
  std::condition_variable next_turn;
  size_t taken = 0;
  std::exception_ptr error;
  OnThreads(slots, [&] {
    for (bool failed = false; !failed;) {
      std::unique_lock reader(reading);
      const std::optional<size_t> slot = ended ? std::nullopt : first();
      ended = !slot;
      if (ended) return;
      const size_t turn = read++;
      reader.unlock();

      second(*slot);

      std::unique_lock taker(taking);
      next_turn.wait(taker, [&] { return taken == turn || error; });
      try {
        if (!error) third(*slot);
      } catch (...) {
        error = std::current_exception();
      }
      failed = error != nullptr;
      ++taken;
      next_turn.notify_all();
    }
  });
  if (error) std::rethrow_exception(error);
}

// A thread that waits takes up no other task.
void Isolated(const std::function<void()>& work) { work(); }

struct ThreadLimit::Control {
  size_t before = 0;
};

ThreadLimit::ThreadLimit(size_t threads)
    : control_(threads > 0 ? std::make_unique<Control>(Control{most_threads.exchange(threads)})
                           : nullptr) {}

ThreadLimit::~ThreadLimit() {
  if (control_) most_threads = control_->before;
}

}  // namespace accrete
