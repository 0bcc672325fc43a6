// PROJECTED_CREDITING: finance expense follows the amounts credited and expected to be credited,
// with a constant margin (IFRS 17.B132(a)(ii)).
#include "calculators/contracts/methods/method.h"

namespace accrete {
namespace {

MethodResult ChooseProjectedCrediting(const MethodInputs& inputs) {
  // With nothing credited, the margin is the whole yield.
  return SolveYield(
      inputs, inputs.crediting != nullptr ? inputs.crediting->discount() : Curve(inputs.now, {}));
}

}  // namespace

extern const FinanceMethod kProjectedCrediting = {.name = "PROJECTED_CREDITING",
                                                  .in_ifrs17 = true,
                                                  .variable_fee = true,
                                                  .solves_yield = true,
                                                  .follows_credited_growth = true,
                                                  .choose = ChooseProjectedCrediting};

}  // namespace accrete
