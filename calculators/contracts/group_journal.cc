#include "calculators/contracts/group_journal.h"

#include <algorithm>

namespace accrete {

void GroupJournal::ReleaseLossTo(double value) const {
  const Money before = state.loss_component.booked;
  Lines lines = MoveLossTo(value);
  lines.Debit(chart::kRevenueLossComponent, before - state.loss_component.booked);
  Post(steps::kLossRelease, lines.RemainderTo(chart::kLossComponentUsed));
}

GroupJournal::Split GroupJournal::AddToMargin(double gain, Money booked) const {
  // This is the reinsurer's gain, and so a net cost (IFRS 17.65A).
  if (group.terms.retroactive && gain > 0) return {};
  // Reinsurance held cannot be onerous (IFRS 17.68). Where no loss is involved the CSM takes all
  // that is booked, and its release settles the rounding.
  if (group.terms.cessions || (loss() == 0 && state.csm.value + gain >= 0)) {
    state.csm = {state.csm.value + gain, state.csm.booked + booked};
    return {.csm = booked};
  }
  const double margin = state.csm.value - loss() + gain;
  return {state.csm.MoveTo(std::max(0.0, margin)), MoveLossTo(std::max(0.0, -margin))};
}

}  // namespace accrete
