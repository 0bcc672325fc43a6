#include "calculators/contracts/reinsurance/ceded_losses.h"

#include <algorithm>
#include <utility>

#include "ledger/chart/accounts.h"

namespace accrete {

UnderlyingLosses CededLosses(const ValidGroup& ceded, GroupInputs inputs, RunContext context) {
  const Dated<Recognition>* terms = ceded.terms();
  if (terms == nullptr || terms->cessions) return {};
  inputs.untranslated = true;
  context.working = nullptr;
  // Each loss is followed by its own date and step, also before a transition.
  context.transition_date.reset();
  const Account loss_component(chart::kLossComponent);
  UnderlyingLosses losses{.recognised_on = terms->date, .currency = terms->currency};
  for (PeriodResult& period : RunGroup(ceded, inputs, context).periods) {
    for (Entry& entry : period.outcome.entries) {
      if (entry.header().step == steps::kCsmAdjustment ||
          std::ranges::count(entry.postings(), loss_component, &Posting::account) > 0)
        losses.entries.push_back(std::move(entry));
    }
  }
  return losses;
}

}  // namespace accrete
