#include "ledger/base/parallel.h"

#include <algorithm>
#include <exception>
#include <vector>

#include "ledger/base/scheduler.h"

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
  ScheduleEach(count, [&](size_t i) { errors[i] = ErrorOf([&] { task(i); }); });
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

void Pipeline::Run() const {
  std::vector<std::exception_ptr> errors(slots);
  size_t items = 0;
  bool broken = false;
  const auto first = [&]() {
    const size_t slot = items++ % slots;
    bool more = !broken;
    if (more) errors[slot] = ErrorOf([&] { more = read(slot); });

    broken = broken || errors[slot];
    return more ? std::optional(slot) : std::nullopt;
  };
  const auto second = [&](size_t slot) {
    if (!errors[slot]) errors[slot] = ErrorOf([&] { work(slot); });
  };
  const auto third = [&](size_t slot) {
    if (errors[slot]) std::rethrow_exception(errors[slot]);
    take(slot);
  };
  ScheduleStages(slots, first, second, third);
}

}  // namespace accrete
