// The threads of oneTBB.
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include "ledger/base/scheduler.h"

namespace accrete {

void ScheduleEach(size_t count, const std::function<void(size_t)>& task) {
  tbb::task_group_context own(tbb::task_group_context::isolated);
  tbb::parallel_for(size_t{0}, count, task, tbb::simple_partitioner(), own);
}

void ScheduleStages(size_t slots, const std::function<std::optional<size_t>()>& first,
                    const std::function<void(size_t)>& second,
                    const std::function<void(size_t)>& third) {
  using tbb::filter_mode;
  const auto read = [&](tbb::flow_control& flow) {
    const std::optional<size_t> slot = first();
    if (!slot) flow.stop();
    return slot.value_or(0);
  };
  const auto work = [&](size_t slot) {
    second(slot);
    return slot;
  };
  tbb::task_group_context own(tbb::task_group_context::isolated);
  tbb::parallel_pipeline(slots,
                         tbb::make_filter<void, size_t>(filter_mode::serial_in_order, read) &
                             tbb::make_filter<size_t, size_t>(filter_mode::parallel, work) &
                             tbb::make_filter<size_t, void>(filter_mode::serial_in_order, third),
                         own);
}

void Isolated(const std::function<void()>& work) { tbb::this_task_arena::isolate(work); }

struct ThreadLimit::Control : tbb::global_control {
  explicit Control(size_t threads) : global_control(max_allowed_parallelism, threads) {}
};

ThreadLimit::ThreadLimit(size_t threads)
    : control_(threads > 0 ? std::make_unique<Control>(threads) : nullptr) {}

ThreadLimit::~ThreadLimit() = default;

}  // namespace accrete
