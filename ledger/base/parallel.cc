#include "ledger/base/parallel.h"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <exception>
#include <vector>

namespace accrete {
namespace {

std::exception_ptr ErrorOf(const auto& work) {
  try {
    work();
    return nullptr;
  } catch (...) {
    return std::current_exception();
  }
}

}  // namespace

void InParallel(size_t count, const std::function<void(size_t)>& task) {
  if (count == 1) return task(0);
  if (count == 0) return;
  std::vector<std::exception_ptr> errors(count);
  tbb::task_group_context own(tbb::task_group_context::isolated);
  tbb::parallel_for(
      size_t{0}, count, [&](size_t i) { errors[i] = ErrorOf([&] { task(i); }); },
      tbb::simple_partitioner(), own);
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

void InRanges(size_t count, size_t size, const std::function<void(size_t, size_t)>& task) {
  InParallel((count + size - 1) / size,
             [&](size_t range) { task(range * size, std::min(count, (range + 1) * size)); });
}

void Together(const std::function<void()>& one, const std::function<void()>& other) {
  InParallel(2, [&](size_t i) { (i == 0 ? one : other)(); });
}

void Isolated(const std::function<void()>& work) { tbb::this_task_arena::isolate(work); }

void Pipeline::Run() const {
  using tbb::filter_mode;
  std::vector<std::exception_ptr> errors(slots);
  size_t items = 0;
  bool broken = false;
  const auto first = [&](tbb::flow_control& flow) {
    const size_t slot = items++ % slots;
    bool more = !broken;
    if (more) errors[slot] = ErrorOf([&] { more = read(slot); });
    if (!more) flow.stop();
    broken = broken || errors[slot];
    return slot;
  };
  const auto second = [&](size_t slot) {
    if (!errors[slot]) errors[slot] = ErrorOf([&] { work(slot); });
    return slot;
  };
  const auto third = [&](size_t slot) {
    if (errors[slot]) std::rethrow_exception(errors[slot]);
    take(slot);
  };
  tbb::parallel_pipeline(slots,
                         tbb::make_filter<void, size_t>(filter_mode::serial_in_order, first) &
                             tbb::make_filter<size_t, size_t>(filter_mode::parallel, second) &
                             tbb::make_filter<size_t, void>(filter_mode::serial_in_order, third));
}

struct ThreadLimit::Control : tbb::global_control {
  explicit Control(size_t threads) : global_control(max_allowed_parallelism, threads) {}
};

ThreadLimit::ThreadLimit(size_t threads)
    : control_(threads > 0 ? std::make_unique<Control>(threads) : nullptr) {}

ThreadLimit::~ThreadLimit() = default;

}  // namespace accrete
