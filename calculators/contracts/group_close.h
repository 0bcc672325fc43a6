// A close while it is under way, and its steps. close.cc puts them in order for each model.
#pragma once

#include <string>

#include "calculators/contracts/estimates/revision.h"
#include "calculators/contracts/group_journal.h"

namespace accrete {

struct GroupClose : GroupJournal {
  GroupClose(const GroupJournal& journal, const DayCash& cash);

  [[nodiscard]] const AccountingPolicy& policy() const { return group.terms.policy; }
  [[nodiscard]] const ExpectedCashFlows& revised() const { return revision.estimates.expectation; }
  [[nodiscard]] Discounting OpeningPresentation() const {
    return group.On(opening.presentation, opening.valuation());
  }
  [[nodiscard]] Discounting NewPresentation() const {
    return group.On(state.presentation, state.valuation());
  }
  // The coverage units of the period, as they were expected.
  [[nodiscard]] double UnitsServed() const;
  // Whether the period began with any cover left.
  [[nodiscard]] bool Covers() const;
  // The last day of the period on which the contracts shared in their underlying items.
  [[nodiscard]] Date SharedThrough() const;
  // The period, over itself and the rest of the cover.
  [[nodiscard]] double ShareOfTime() const;

  // The period's cash.
  const DayCash actual;
  const GroupState opening;
  const size_t first_entry;
  const double then;
  const double now;
  const Curves current;
  // As at the opening, with the tranches that have joined since.
  const Estimates expected;
  // Those, less the contracts that have left since.
  const ExpectedCashFlows served;
  const FlowTotals due;
  // What would also have fallen due, had they stayed.
  const FlowTotals forgone;
  const Revision revision;

  // From step 3 for step 6: the unfavourable change, and what it moved in the two accounts.
  double future_service = 0;
  Money cash_flows_moved;
  Money risk_moved;
  // From steps 5 and 7.
  Money variable_fee;
  double share_released = 0;
  std::string warning;
};

// The fulfilment cash flows.
void AccreteInterest(GroupClose& close);
void ReleaseToRevenue(GroupClose& close);
void RunOffLossComponent(GroupClose& close);
void ApplyRevisions(GroupClose& close);
void ChoosePresentation(GroupClose& close);
void MeasureOci(GroupClose& close);
void MeasureTimeValue(GroupClose& close);

// The margin.
void AccreteCsm(GroupClose& close);
void TakeVariableFee(GroupClose& close);
void AdjustCsm(GroupClose& close);
void ReleaseCsm(GroupClose& close);
void RecoverAcquisitionCosts(GroupClose& close);

// What goes to OCI beyond the presentation curve.
void MatchUnderlyingItems(GroupClose& close);
void RunOffFrozenOci(GroupClose& close);

}  // namespace accrete
