// RESET_ON_EXPECTATION: locked in, until financial causes change what the group expects to pay.
// Alternative 1b of the IASB staff's 2012 paper.
#include "calculators/methods/method.h"

namespace accrete {
namespace {

Choice Choose(const Situation& situation) {
  const bool moved =
      situation.crediting != nullptr && situation.previous_crediting != nullptr &&
      situation.crediting->LargestMove(*situation.previous_crediting) > kRateMoveThreshold;
  const bool reset = moved || situation.financial_reestimate;
  return {.presentation = reset ? Presentation{.curve = situation.current} : situation.previous};
}

}  // namespace

extern const FinanceMethod kResetOnExpectation = {.name = "RESET_ON_EXPECTATION", .choose = Choose};

}  // namespace accrete
