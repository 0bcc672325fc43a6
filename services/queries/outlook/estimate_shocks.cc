// Shocks to claims, expenses and lapses, as non-financial updates. A treaty's own estimates move in
// the same ratio.
#include <algorithm>

#include "calculators/contracts/prospects.h"
#include "services/queries/outlook/shocks.h"

namespace accrete {
namespace {

bool Moves(const Shock& shock, FlowKind kind) {
  if (shock.kind == Shock::Kind::kExpenses) return kind == FlowKind::kExpense;
  return shock.kind == Shock::Kind::kClaims &&
         (kind == FlowKind::kClaim || kind == FlowKind::kNonPerformance);
}

// Returns whether any rate moves.
bool ShockDecrements(const Shock& shock, Decrements from, const EventMaker& make,
                     v1::EstimatesUpdated& update) {
  if (shock.kind == Shock::Kind::kExpenses) return false;
  std::vector<double>& rates = shock.kind == Shock::Kind::kClaims ? from.mortality : from.lapses;
  if (std::ranges::all_of(rates, [](double rate) { return rate == 0; })) return false;
  for (double& rate : rates) rate = std::min(1.0, rate * (1 + shock.size));
  v1::Decrements& to = *update.mutable_decrements();
  to.set_sum_assured(make.Major(from.sum_assured));
  to.mutable_mortality()->Add(from.mortality.begin(), from.mortality.end());
  to.mutable_lapses()->Add(from.lapses.begin(), from.lapses.end());
  to.mutable_paid_up()->Add(from.paid_up.begin(), from.paid_up.end());
  return true;
}

std::string WhatIsMissed(const Shock& shock, const Group& group, const StandingEstimates& standing,
                         Date today) {
  if (today >= group.AsOf(today).last_day_of_cover()) return "";
  if (shock.kind == Shock::Kind::kLapses)
    return group.terms.life() != nullptr ? ""
                                         : "estimates that are fed in, which have no lapse rate";
  // Under the other models, no estimate means that nothing is expected.
  const bool stated = Names(standing.series, FlowKind::kClaim);
  return group.Is(Model::kPremiumAllocation) && !stated
             ? "remaining coverage that has no expected claims"
             : "";
}

}  // namespace

GroupEffect ShockEstimates(const Shock& shock, const Standing& standing, const Group& group,
                           const GroupState& state) {
  const Date today = standing.today();
  StandingEstimates estimates = EstimatesStanding(group, state);
  GroupEffect effect{.missed = WhatIsMissed(shock, group, estimates, today)};
  const EventMaker make = standing.MakerIn(group.terms.currency, effect.events);
  v1::EstimatesUpdated update;
  for (Series& series : estimates.series) {
    if (!Moves(shock, series.kind)) continue;
    for (double& amount : series.amounts) amount *= 1 + shock.size;
    make.Describe(series, *update.add_estimates());
  }
  const bool rates =
      estimates.decrements && ShockDecrements(shock, *estimates.decrements, make, update);
  if (rates || !update.estimates().empty()) {
    update.set_group(group.terms.group.text());
    update.set_cause(v1::NON_FINANCIAL);
    update.set_reason(shock.name);
    *make.Add(today).mutable_estimates_updated() = std::move(update);
  }
  if (shock.kind == Shock::Kind::kClaims) {
    for (const auto& [year, left] : ClaimsOutstanding(group, state, today)) {
      if (!left.claims.empty())
        make.EstimateClaims(group.terms.group, year, left, today, 1 + shock.size);
    }
  }
  effect.reached = !effect.events.empty();
  return effect;
}

}  // namespace accrete
