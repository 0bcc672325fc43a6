// The steps that make entries. steps.inc lists them.
#pragma once

#include <span>
#include <string_view>

#include "ledger/entry.h"

namespace accrete {

struct StepInfo {
  std::string_view name;
  std::string_view rule;
  // The paragraphs of the standard.
  std::string_view source;
  // It builds up over a period, and so is translated at the average exchange rate.
  bool accrues = false;

  [[nodiscard]] EntryHeader On(Date date, EventRef event, const Dimensions& dimensions) const {
    return {.date = date, .step = Step(name), .event = event, .dimensions = dimensions};
  }
  friend bool operator==(const Step& step, const StepInfo& info) {
    return step.text() == info.name;
  }
};

std::span<const StepInfo* const> AllSteps();
// Null if this version has no such step.
const StepInfo* FindStep(const Step& step);

namespace steps {

inline constexpr bool kAccrues = true;

#define ACCRETE_STEP(constant, ...) inline constexpr StepInfo constant{__VA_ARGS__};
#include "ledger/chart/steps.inc"
#undef ACCRETE_STEP

}  // namespace steps
}  // namespace accrete
