// The last steps of a close: what goes to OCI beyond the presentation curve.
#include <algorithm>

#include "calculators/contracts/group_close.h"
#include "calculators/contracts/methods/method.h"
#include "calculators/contracts/methods/method_change.h"
#include "calculators/math/elementary.h"

namespace accrete {
namespace {

// The variable fee is finance expense as far as the margin earns the yield. The rest waits in OCI,
// and leaves it as the margin is released (IFRS 17.B132(c)).
Matched FeeBeyondYield(const GroupClose& close, const MarginMovements& margin,
                       const Recorder& note) {
  const Discounting yield = close.OpeningPresentation();
  // The yield was solved for the expected outflows, and means nothing beyond the last of them.
  const std::optional<Date> last =
      close.expected.expectation.LastOutflow(close.opening.past_through);
  const double until = last ? std::min(close.now, close.group.market.Time(*last)) : close.then;
  const auto interest_on = [&](double amount, double from) {
    return amount *
           (Exp(yield.LogFactor(false, std::min(from, until)) - yield.LogFactor(false, until)) - 1);
  };
  const GroupState& opening = close.opening;
  const double before = opening.matched_oci.value;
  double interest = 0;
  if (close.Covers()) {
    interest = interest_on(
        opening.csm.value - opening.loss_component.value - Sum(opening.margin_added) - before,
        close.then);
    for (const Flow& tranche : opening.margin_added)
      interest += interest_on(tranche.amount, tranche.time);
  }
  note.Amount("Variable fee", margin.variable_fee);
  note.Amount("Interest on the margin at the yield", interest);
  note.Number("Share of the margin released", margin.share_released);
  return {.oci = (before + margin.variable_fee - interest) * (1 - margin.share_released)};
}

}  // namespace

void MatchUnderlyingItems(GroupClose& close, const MarginMovements& margin) {
  const FinanceMethod& method = *close.policy().finance_method;
  const Recorder note = close.recorder.For(steps::kMatching);
  Matched matched;
  if (method.match != nullptr) {
    const bool covered =
        close.Covers() && (close.group.Is(Model::kVariableFee) || !close.group.all_left());
    matched =
        method.match({close.group, close.revision.estimates, close.held, close.opening.measured_on,
                      close.SharedThrough(), covered, close.state.matched_oci.value, note});
  } else if (close.group.Is(Model::kVariableFee) && method.solves_yield) {
    matched = FeeBeyondYield(close, margin, note);
  }
  close.Post(steps::kMatching,
             close.MoveMatchedTo(matched.oci, matched.liability).RemainderTo(chart::kMatching));
}

void RunOffFrozenOci(GroupClose& close) {
  GroupState& state = close.state;
  if (state.frozen_schedule.empty()) return;
  const double left = close.group.all_left() ? 0 : BalanceAt(state.frozen_schedule, close.now);
  close.recorder.For(steps::kOciRunOff).Amount("Left at the opening", state.frozen_oci.value);
  close.recorder.For(steps::kOciRunOff).Amount("Left now", left);
  close.Post(steps::kOciRunOff, chart::kOciInsurance, chart::kMethodChange,
             state.frozen_oci.MoveTo(left));
  std::erase_if(state.frozen_schedule, [&](const Flow& point) {
    return close.group.all_left() || point.date < close.when.date.PlusMonths(-2);
  });
}

}  // namespace accrete
