// Where a group's entries for one event are written.
#pragma once

#include "calculators/contracts/group.h"
#include "ledger/chart/accounts.h"

namespace accrete {

struct GroupJournal {
  const Group& group;
  // The date, and the event that causes the entries.
  DatedRef when;
  GroupState& state;
  Outcome& outcome;
  Recorder recorder;

  void Post(const StepInfo& step, Lines lines) const {
    if (lines.empty()) return;
    outcome.Post(step.On(when.date, when.event, group.terms.dimensions()), std::move(lines));
  }
  void Post(const StepInfo& step, std::string_view debit, std::string_view credit,
            Money amount) const {
    Post(step, Lines().Debit(debit, amount).Credit(credit, amount));
  }

  // Moves the presented cash flows and risk adjustment. The debit is the caller's to add.
  [[nodiscard]] Lines Raise(double cash_flows, double risk_adjustment) const {
    return Lines()
        .Credit(chart::kCashFlows, state.cash_flows.MoveBy(cash_flows))
        .Credit(chart::kRiskAdjustment, state.risk_adjustment.MoveBy(risk_adjustment));
  }

  [[nodiscard]] Lines MoveMatchedTo(double oci, double liability) const {
    return Lines()
        .Debit(chart::kOciInsurance, state.matched_oci.MoveTo(oci))
        .Credit(chart::kMirrored, state.mirrored.MoveTo(liability));
  }

  // The loss component is a part of the cash flows, kept in an account of its own.
  [[nodiscard]] Lines MoveLossTo(double value) const {
    const Money change = state.loss_component.MoveTo(value);
    return Lines().Debit(chart::kCashFlows, change).Credit(chart::kLossComponent, change);
  }
  // Runs it off to `value`, leaving that much out of both revenue and service expense.
  void ReleaseLossTo(double value) const;
  [[nodiscard]] double loss() const { return state.loss_component.value; }

  // What a change in the margin posts. `booked` is that change as the other accounts have it.
  struct Split {
    // The credit to the CSM.
    Money csm;
    // Moves the loss component. The rest of `booked` is a loss or its reversal.
    Lines loss;
  };
  // A gain reverses the loss component before it adds to the CSM, and a shortfall is a loss.
  [[nodiscard]] Split AddToMargin(double gain, Money booked) const;
};

}  // namespace accrete
