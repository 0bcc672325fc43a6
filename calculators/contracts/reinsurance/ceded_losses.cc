#include "calculators/contracts/reinsurance/ceded_losses.h"

#include <algorithm>
#include <utility>

#include "calculators/contracts/checkpoint.h"
#include "ledger/base/packing.h"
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
  UnderlyingLosses losses{.covers = {{terms->date, terms->coverage_start, terms->coverage_end}},
                          .currency = terms->currency};
  for (const Dated<Reestimate>& change : ceded.events.reestimates) {
    if (const auto* tranche = std::get_if<Tranche>(&change))
      losses.covers.push_back({change.date, tranche->coverage_start, tranche->coverage_end});
  }
  for (PeriodResult& period : RunGroup(ceded, inputs, context).periods) {
    if (terms->model == Model::kPremiumAllocation && period.end != Date::Max()) {
      const auto after = Unpack<Checkpoint>(period.state);
      losses.changes.push_back(
          {period.end, after.start().past_through, after.latest.fulfilment_change});
    }
    for (Entry& entry : period.outcome.entries) {
      if (entry.header().step == steps::kCsmAdjustment ||
          std::ranges::count(entry.postings(), loss_component, &Posting::account) > 0)
        losses.entries.push_back(std::move(entry));
    }
  }
  return losses;
}

}  // namespace accrete
