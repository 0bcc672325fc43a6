// Step 3 of a close: the new estimates, and the causes of their changes.
#pragma once

#include <optional>

#include "calculators/contracts/group.h"

namespace accrete {

// A group's estimates as they stood after a measurement.
struct Estimates {
  Expectation expectation;
  // Only while the account runs.
  std::optional<Crediting> crediting;

  static Estimates After(const Group& group, const GroupState& state);
};

struct Revision {
  Estimates estimates;
  std::vector<double> formula_rates;

  // The changes that relate to future service, on the locked curve. A rise is unfavourable.
  double cash_flows_change = 0;
  double risk_adjustment_change = 0;

  bool financial_reestimate = false;
  // The factor by which financial revisions changed the growth credited up to the close.
  double credited_growth_change = 1;

  // At the first close from the end of cover on: the final payout, and what financial revisions
  // changed in it.
  std::optional<double> final_payout;
  double financial_payout_change = 0;
};

Revision Revise(const Group& group, const GroupState& opening, const Estimates& estimates,
                Date close, const Recorder& recorder);

}  // namespace accrete
