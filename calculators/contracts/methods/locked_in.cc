// LOCKED_IN: profit or loss follows the curve of the day of recognition (IFRS 17.B131).
#include "calculators/contracts/methods/method.h"

namespace accrete {
namespace {

Choice ChooseLockedIn(const Situation& situation) {
  return {.presentation = {.curves = situation.locked}};
}

}  // namespace

extern const FinanceMethod kLockedIn = {
    .name = "LOCKED_IN", .in_ifrs17 = true, .premium_allocation = true, .choose = ChooseLockedIn};

}  // namespace accrete
