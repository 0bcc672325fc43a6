#include "calculators/contracts/lrc/loss_component.h"

#include <algorithm>

namespace accrete {

LossRunoff RunOffLoss(double loss_component, const FlowTotals& opening, const FlowTotals& due,
                      const FlowTotals& remaining, AcquisitionRecovery acquisition,
                      const Recorder& recorder) {
  const auto service = [](const FlowTotals& v) {
    return v.claims_and_expenses + v.risk_adjustment;
  };
  // Each is an opening value with its interest.
  const double room = service(due) + service(remaining);
  const double deposits = due.investment_components + remaining.investment_components;
  const double base = service(opening) + opening.investment_components;

  LossRunoff runoff;
  if (base > 0) runoff.interest = (room + deposits - base) * loss_component / base;
  const double grown = loss_component + runoff.interest;
  if (room > 0) runoff.released = service(due) * std::min(1.0, grown / room);
  // Revenue must not exceed the premiums (IFRS 17.B120), so acquisition costs come next.
  const double excess = std::max(0.0, grown - room);
  const double against_costs = std::clamp(acquisition.unrecovered, 0.0, excess);
  const double against_deposits = std::clamp(deposits, 0.0, excess - against_costs);
  // The rest is revenue of earlier periods that no premium will pay for.
  const double unpaid = excess - against_costs - against_deposits;
  runoff.released += against_costs * acquisition.share + unpaid;
  if (deposits > 0)
    runoff.cleared = against_deposits * std::clamp(due.investment_components / deposits, 0.0, 1.0);

  for (const StepInfo* step :
       {&steps::kLossInterest, &steps::kLossRelease, &steps::kLossClearing}) {
    const Recorder note = recorder.For(*step);
    note.Amount("Opening loss component", loss_component);
    note.Amount("Opening claims, expenses, investment components and risk adjustment", base);
    note.Amount("Their interest", room + deposits - base);
    note.Amount("Room: claims, expenses and risk adjustment, with interest", room);
    note.Amount("Claims, expenses and risk adjustment due", service(due));
    if (against_costs != 0) note.Amount("Set against acquisition costs", against_costs);
    if (unpaid != 0) note.Amount("Beyond all outflows, and so taken off revenue", unpaid);
    note.Amount("Investment components, with interest", deposits);
    note.Amount("Investment components due", due.investment_components);
  }
  return runoff;
}

}  // namespace accrete
