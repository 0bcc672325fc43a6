// LEVEL_YIELD: the remaining finance expense is spread at one rate (IFRS 17.B132(a)(i)).
#include "calculators/contracts/methods/method.h"

namespace accrete {
namespace {

MethodResult ChooseLevelYield(const MethodInputs& inputs) {
  return SolveYield(inputs, Curve(inputs.now, {}));
}

}  // namespace

extern const FinanceMethod kLevelYield = {.name = "LEVEL_YIELD",
                                          .in_ifrs17 = true,
                                          .variable_fee = true,
                                          .solves_yield = true,
                                          .choose = ChooseLevelYield};

}  // namespace accrete
