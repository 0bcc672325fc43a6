// Bounds the work that a few small events can cause in one commit. It is counted in steps, from the
// events and the book alone, so a batch is refused on every machine or on none. docs/events.md
// gives the figures.
#pragma once

#include <atomic>
#include <cstdint>
#include <optional>

namespace accrete {

inline constexpr uint64_t kUsualWorkLimit = 20'000'000;
inline constexpr uint64_t kMaxScenarioYears = 1'000'000;

// Any thread may use it. Each method is called before the work, and throws Refused.
class WorkLimit {
 public:
  // Commits that are already stored have none.
  WorkLimit() = default;
  explicit WorkLimit(uint64_t steps) : limit_(steps) {}

  void ReadAgain(uint64_t events) { Spend(events); }
  void PostAgain(uint64_t events);
  // A book must always be able to close, so the first of the closes is free.
  void ValueLot(uint64_t closes);
  void MeasureGroup(uint64_t closes, uint64_t scenario_years);
  // All paths of an account are in memory at once. `cause` is the index of the arriving event.
  void RequireRoomFor(uint64_t scenarios, uint64_t years, uint32_t cause) const;

 private:
  void Spend(uint64_t steps);

  std::optional<uint64_t> limit_;
  std::atomic<uint64_t> spent_ = 0;
};

}  // namespace accrete
