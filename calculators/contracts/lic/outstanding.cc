#include "calculators/contracts/lic/outstanding.h"

#include <algorithm>
#include <cmath>

#include "calculators/contracts/estimates/expected_cash_flows.h"

namespace accrete {

void UseUp(Flows& flows, double amount) {
  if (amount <= 0) return;
  for (Flow& flow : flows) {
    const double used = std::min(amount, std::abs(flow.amount));
    flow.amount -= std::copysign(used, flow.amount);
    amount -= used;
  }
  // Estimates are not rounded, and less than a minor unit can never be paid.
  std::erase_if(flows, [](const Flow& flow) { return std::abs(flow.amount) < 0.5; });
}

Outstanding LeftOf(const ClaimsEstimate& estimate, ClaimsCash since, const Market& market) {
  Flows claims = Expand(estimate.payments, FlowKind::kClaim, market);
  Flows salvage = Expand(estimate.payments, FlowKind::kSalvage, market);
  Outstanding left{.defaults = Expand(estimate.payments, FlowKind::kNonPerformance, market),
                   .risk_adjustment = estimate.risk_adjustment};
  const double estimated = Sum(claims) + Sum(salvage);
  // What a reinsurer pays is net of its default, and so settles more than its own amount.
  const double expected = Sum(claims) + Sum(left.defaults);
  const double defaulted = expected > 0 ? since.paid.value() * -Sum(left.defaults) / expected : 0;
  left.made_good =
      std::max(0.0, std::min(since.paid.value(), Sum(claims)) - std::max(0.0, expected));
  UseUp(claims, since.paid.value() + defaulted);
  UseUp(left.defaults, claims.empty() ? HUGE_VAL : defaulted);
  UseUp(salvage, since.salvaged.value());
  if (since.paid > Money() || since.salvaged > Money())
    left.risk_adjustment *= estimated > 0 ? (Sum(claims) + Sum(salvage)) / estimated : 0;
  left.net = claims;
  MergeInto(left.net, left.defaults);
  MergeInto(left.net, salvage, -1);
  left.claims = std::move(claims);
  left.salvage = std::move(salvage);
  return left;
}

}  // namespace accrete
