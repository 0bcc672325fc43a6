// RESET_ON_EXPECTATION: locked in, until financial causes change what the group expects to pay.
// Alternative 1b of the IASB staff's 2012 paper.
#include "calculators/contracts/methods/method.h"

namespace accrete {

bool ExpectationMoved(const Situation& situation) {
  return situation.financial_reestimate ||
         (situation.crediting != nullptr && situation.previous_crediting != nullptr &&
          situation.crediting->LargestMove(*situation.previous_crediting) > kRateMoveThreshold);
}

namespace {

Choice ChooseResetOnExpectation(const Situation& situation) {
  return ExpectationMoved(situation) ? ChooseCurrent(situation) : Choice{situation.previous};
}

}  // namespace

extern const FinanceMethod kResetOnExpectation = {.name = "RESET_ON_EXPECTATION",
                                                  .choose = ChooseResetOnExpectation};

}  // namespace accrete
