// RESET_ON_EXPECTATION: locked in, until financial causes change what the group expects to pay.
// Alternative 1b of the IASB staff's 2012 paper.
#include "calculators/contracts/methods/method.h"

namespace accrete {

bool ExpectationMoved(const MethodInputs& inputs) {
  return inputs.financial_reestimate ||
         (inputs.crediting != nullptr && inputs.previous_crediting != nullptr &&
          inputs.crediting->LargestMove(*inputs.previous_crediting) > kRateMoveThreshold);
}

namespace {

MethodResult ChooseResetOnExpectation(const MethodInputs& inputs) {
  return ExpectationMoved(inputs) ? ChooseCurrent(inputs) : MethodResult{inputs.previous};
}

}  // namespace

extern const FinanceMethod kResetOnExpectation = {.name = "RESET_ON_EXPECTATION",
                                                  .choose = ChooseResetOnExpectation};

}  // namespace accrete
