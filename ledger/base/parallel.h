// Work on all cores. Results must not depend on the number of threads, so each task
// fills in a place of its own. What is thrown is what running the tasks in order would throw first.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace accrete {

// Calls `task(i)` for every i below `count`.
void InParallel(size_t count, const std::function<void(size_t)>& task);
// The same for small tasks: calls `task(first, end)` for ranges of `size`.
void InRanges(size_t count, size_t size, const std::function<void(size_t, size_t)>& task);
void Together(const std::function<void()>& one, const std::function<void()>& other);

// For work that holds a lock. A thread that waits within it takes up no outer task, which might
// want that lock.
void Isolated(const std::function<void()>& work);

// Items pass through three stages, each item in one of the caller's `slots`. They are read in turn,
// until `read` returns false, worked on at once, and taken in the order in which they were read.
struct Pipeline {
  size_t slots = 2;
  std::function<bool(size_t slot)> read;
  std::function<void(size_t slot)> work;
  std::function<void(size_t slot)> take;

  void Run() const;
};

// Holds the whole process to this many threads for as long as it lives. Zero: one for each core.
class ThreadLimit {
 public:
  explicit ThreadLimit(size_t threads);
  ~ThreadLimit();
  ThreadLimit(const ThreadLimit&) = delete;
  ThreadLimit& operator=(const ThreadLimit&) = delete;

 private:
  struct Control;
  std::unique_ptr<Control> control_;
};

}  // namespace accrete
