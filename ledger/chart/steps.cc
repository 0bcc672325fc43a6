#include "ledger/chart/steps.h"

#include <array>

namespace accrete {

std::span<const StepInfo* const> AllSteps() {
  static constexpr std::array kAll = {
#define ACCRETE_STEP(constant, ...) &steps::constant,
#include "ledger/chart/steps.inc"
#undef ACCRETE_STEP
  };
  return kAll;
}

const StepInfo* FindStep(const Step& step) {
  for (const StepInfo* info : AllSteps()) {
    if (step == *info) return info;
  }
  return nullptr;
}

}  // namespace accrete
