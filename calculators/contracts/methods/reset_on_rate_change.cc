// RESET_ON_RATE_CHANGE: locked in, until the rate being credited changes. Alternative 1a of the
// IASB staff's 2012 paper.
#include <cmath>

#include "calculators/contracts/methods/method.h"

namespace accrete {
namespace {

Choice ChooseResetOnRateChange(const Situation& situation) {
  const bool changed =
      situation.crediting != nullptr && situation.previous_crediting != nullptr &&
      std::abs(situation.crediting->RateAt(situation.now) -
               situation.previous_crediting->RateAt(situation.previous_time)) > kRateMoveThreshold;
  return {.presentation = changed ? Presentation{.curves = situation.current} : situation.previous};
}

}  // namespace

extern const FinanceMethod kResetOnRateChange = {.name = "RESET_ON_RATE_CHANGE",
                                                 .choose = ChooseResetOnRateChange};

}  // namespace accrete
