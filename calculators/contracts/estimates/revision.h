// The revision of a close: the new estimates, and the causes of their changes.
#pragma once

#include <optional>

#include "calculators/contracts/estimates/estimates.h"

namespace accrete {

struct Revision {
  Estimates estimates;
  // These two are as in GroupState.
  std::vector<FormulaPath> formula;
  AccountPosition account;

  // The changes that relate to future service, on the locked curve. A rise is unfavourable.
  double cash_flows_change = 0;
  double risk_adjustment_change = 0;

  // What the current curve adds to those changes. It is finance expense.
  double current_less_locked = 0;
  // The change in the reinsurer's expected default, which does not adjust the CSM.
  double non_performance_change = 0;
  // Of contracts that are transferred or modified: their current value less their presented one.
  double recycled_cash_flows = 0;
  double recycled_risk_adjustment = 0;
  double share_not_transferred = 1;
  // Of all contracts that leave.
  double time_value_removed = 0;

  bool financial_reestimate = false;
  // If the method follows what was credited: what financial revisions added to the balance at the
  // close, at the value that its payout has on the opening rates and presentation curve.
  double credited = 0;

  // At the first close from the end of cover on: the final payout, and what financial revisions
  // changed in it.
  std::optional<double> final_payout;
  double financial_payout_change = 0;
};

Revision Revise(const Group& group, const GroupState& opening, const Estimates& estimates,
                Date close, const Curves& current, const Recorder& recorder);

}  // namespace accrete
