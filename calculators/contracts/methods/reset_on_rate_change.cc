// RESET_ON_RATE_CHANGE: locked in, until the rate being credited changes. Alternative 1a of the
// IASB staff's 2012 paper.
#include <cmath>

#include "calculators/contracts/methods/method.h"

namespace accrete {
namespace {

MethodResult ChooseResetOnRateChange(const MethodInputs& inputs) {
  const bool changed =
      inputs.crediting != nullptr && inputs.previous_crediting != nullptr &&
      std::abs(inputs.crediting->RateOn(inputs.past_through.PlusDays(1)) -
               inputs.previous_crediting->RateOn(inputs.previously_past_through.PlusDays(1))) >
          kRateMoveThreshold;
  return {.presentation = changed ? Presentation{.curves = inputs.current} : inputs.previous};
}

}  // namespace

extern const FinanceMethod kResetOnRateChange = {.name = "RESET_ON_RATE_CHANGE",
                                                 .choose = ChooseResetOnRateChange};

}  // namespace accrete
