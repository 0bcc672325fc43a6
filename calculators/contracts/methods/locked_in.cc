// LOCKED_IN: profit or loss follows the curve of the day of recognition (IFRS 17.B131).
#include "calculators/contracts/methods/method.h"

namespace accrete {
namespace {

MethodResult ChooseLockedIn(const MethodInputs& inputs) {
  return {.presentation = {.curves = inputs.locked}};
}

}  // namespace

extern const FinanceMethod kLockedIn = {.name = "LOCKED_IN",
                                        .in_ifrs17 = true,
                                        .premium_allocation = true,
                                        .keeps_locked_curve = true,
                                        .choose = ChooseLockedIn};

}  // namespace accrete
