#include "services/engine/work_limit.h"

#include <fmt/core.h>

#include "services/engine/draft.h"

namespace accrete {
namespace {

// A step is the reading of one stored event. These are roughly what the others cost beside that.
constexpr uint64_t kStepsToPostAgain = 20;
constexpr uint64_t kStepsToValueLot = 4;
constexpr uint64_t kStepsToMeasureGroup = 40;
constexpr uint64_t kScenarioYearsInAStep = 4;

}  // namespace

void WorkLimit::PostAgain(uint64_t events) { Spend(events * kStepsToPostAgain); }

void WorkLimit::ValueLot(uint64_t closes) {
  if (closes > 1) Spend((closes - 1) * kStepsToValueLot);
}

void WorkLimit::MeasureGroup(uint64_t closes, uint64_t scenario_years) {
  if (closes > 1)
    Spend((closes - 1) * (kStepsToMeasureGroup + scenario_years / kScenarioYearsInAStep));
}

void WorkLimit::RequireRoomFor(uint64_t scenarios, uint64_t years, uint32_t cause) const {
  if (!limit_ || scenarios * years <= kMaxScenarioYears) return;
  throw Refused({{cause, Refusal::Kind::kMalformed,
                  fmt::format("{} scenarios over {} years of cover are too many; scenarios times "
                              "years may be {} at most, so use fewer, or check coverage_end",
                              scenarios, years, kMaxScenarioYears)}});
}

void WorkLimit::Spend(uint64_t steps) {
  if (!limit_ || (spent_ += steps) <= *limit_) return;
  throw Refused({{0, Refusal::Kind::kTooMuchWork,
                  fmt::format("the commit would take more than {} steps of work; send fewer closes "
                              "or late events at once, or raise --work-limit",
                              *limit_)}});
}

}  // namespace accrete
