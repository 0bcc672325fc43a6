// The revision of a close: the new estimates, and the causes of their changes.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "calculators/contracts/estimates/estimates.h"
#include "ledger/chart/figures.h"

namespace accrete {

// What one event has changed, for the analysis of change. A rise is unfavourable.
struct Contribution {
  figures::Change::Cause cause = figures::Change::Cause::kEstimates;
  std::string reason;
  bool financial = false;
  // Its parts of the sums in Revision.
  double cash_flows = 0;
  double risk_adjustment = 0;
  double non_performance = 0;
  double payout = 0;
  double time_value = 0;
  // Before and after it, where they are yet to be valued.
  std::optional<std::pair<ExpectedCashFlows, ExpectedCashFlows>> flows;
};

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

  // In the order in which they were measured.
  std::vector<Contribution> contributions;

  // Calls `revise`, and notes what that changes as `of`.
  void Attribute(const Group& group, Contribution of, const std::function<void()>& revise);
};

Revision Revise(const Group& group, const GroupState& opening, const Estimates& estimates,
                Date close, const Curves& current, const Recorder& recorder);

}  // namespace accrete
