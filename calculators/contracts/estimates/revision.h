// The revision of a close: the new estimates, and the causes of their changes.
#pragma once

#include <optional>

#include "calculators/contracts/group.h"

namespace accrete {

// A group's estimates as they stood after a measurement.
struct Estimates {
  ExpectedCashFlows expectation;
  // Only while the account runs.
  std::optional<Crediting> crediting;

  [[nodiscard]] const RatePath* rates() const { return crediting ? &crediting->mean : nullptr; }
  // With the tranches that have joined since, up to `joined_through`.
  static Estimates After(const Group& group, const GroupState& state,
                         Date joined_through = Date::Min());
};

struct Revision {
  Estimates estimates;
  std::vector<FormulaPath> formula;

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
  bool all_derecognised = false;

  bool financial_reestimate = false;
  // The factor by which financial revisions changed the growth credited up to the close.
  double credited_growth_change = 1;

  // At the first close from the end of cover on: the final payout, and what financial revisions
  // changed in it.
  std::optional<double> final_payout;
  double financial_payout_change = 0;
};

Revision Revise(const Group& group, const GroupState& opening, const Estimates& estimates,
                Date close, const Curves& current, const Recorder& recorder);

}  // namespace accrete
