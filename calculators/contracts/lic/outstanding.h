// What is left of an estimate of incurred claims, after the cash that has moved since.
#pragma once

#include "calculators/contracts/state.h"

namespace accrete {

struct Outstanding {
  // The claims, less salvage and defaults.
  Flows net;
  // The defaults alone, which are negative.
  Flows defaults;
  double risk_adjustment = 0;
  // What a reinsurer has paid of the defaults after all.
  double made_good = 0;
  // The other two parts of the net amount, each positive.
  Flows claims;
  Flows salvage;
};

// Takes an amount off the earliest flows.
void UseUp(Flows& flows, double amount);

// Payments use up the earliest claims, and salvage the earliest salvage. Only their net totals
// count, so a payment that comes back restores what it had used up, and no more. The defaults and
// the risk adjustment fall in step.
Outstanding LeftOf(const ClaimsEstimate& estimate, ClaimsCash since, const Market& market);

}  // namespace accrete
