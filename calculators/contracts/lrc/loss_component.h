// The run-off of a loss component (IFRS 17.50-52). All values are on the locked curve.
#pragma once

#include "calculators/contracts/estimates/expected_cash_flows.h"

namespace accrete {

struct LossRunoff {
  double interest = 0;
  // Its share of the period's release and recovery of acquisition costs. That is left out of
  // revenue and of service expense.
  double released = 0;
  // What goes with the investment components, without touching profit.
  double cleared = 0;
};

struct AcquisitionRecovery {
  double unrecovered = 0;
  // The period's.
  double share = 0;
};

// `remaining` is the value at the close of what was expected at the opening and is not yet due.
LossRunoff RunOffLoss(double loss_component, const FlowTotals& opening, const FlowTotals& due,
                      const FlowTotals& remaining, AcquisitionRecovery acquisition,
                      const Recorder& recorder);

}  // namespace accrete
