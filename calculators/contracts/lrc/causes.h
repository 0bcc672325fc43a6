// Divides what a close has posted among its causes, for the analysis of change. These post nothing,
// and add to the group's totals.
//
// The CSM and the loss component are one margin that is cut at zero. So each cause gets what it did
// to the margin that those before it had left, and experience comes first.
#pragma once

#include "calculators/contracts/group_close.h"

namespace accrete {

// Needs: the CSM just after its adjustment.
void CountServiceCauses(GroupClose& close, const ServiceChanges& changes);

// Needs: the new presentation curve, and the CSM just after its interest or the variable fee.
void CountFinancialCauses(GroupClose& close);

// The variable fee's loss has the same step as that of the estimates.
void CountLossFromFee(GroupClose& close, double loss);

// Under the premium allocation approach. `margin` is the carrying amount less the fulfilment cash
// flows on `curves`.
void CountCausesOfLoss(GroupClose& close, double margin, const Curves& curves);

}  // namespace accrete
