// CURRENT: all finance income or expense is in profit or loss (IFRS 17.88(a)).
#include "calculators/methods/method.h"

namespace accrete {
namespace {

Choice Choose(const Situation& situation) { return {.presentation = {.curve = situation.current}}; }

}  // namespace

extern const FinanceMethod kCurrent = {.name = "CURRENT", .in_ifrs17 = true, .choose = Choose};

}  // namespace accrete
