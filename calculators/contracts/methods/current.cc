// CURRENT: all finance income or expense is in profit or loss (IFRS 17.88(a)).
#include "calculators/contracts/methods/method.h"

namespace accrete {

extern const FinanceMethod kCurrent = {.name = "CURRENT",
                                       .in_ifrs17 = true,
                                       .variable_fee = true,
                                       .premium_allocation = true,
                                       .follows_current = true,
                                       .choose = ChooseCurrent};

}  // namespace accrete
