#include "calculators/contracts/terms/model_rules.h"

#include <fmt/format.h>

#include "calculators/contracts/methods/method.h"

namespace accrete {
namespace {

std::optional<std::string_view> FieldOutsideModel(const Recognition& terms) {
  const AccountingPolicy& policy = terms.policy;
  const bool general = terms.model == Model::kGeneral;
  const bool allocated = terms.model == Model::kPremiumAllocation;
  const bool held = terms.cessions.has_value();
  const bool shares_items = terms.model == Model::kVariableFee || policy.finance_method->mirrors;
  struct Rule {
    std::string_view field;
    bool used;
    bool belongs;
  };
  for (const Rule& rule : {
           Rule{"policy.finance_method", true, policy.finance_method->Serves(terms.model)},
           Rule{"policy.no_csm_accretion", policy.no_csm_accretion, general},
           Rule{"policy.blend_with_current", policy.blend_with_current, general},
           Rule{"policy.premium_variance_to_revenue", policy.premium_variance_to_revenue != 0,
                !allocated},
           Rule{"policy.expense_acquisition_costs", policy.expense_acquisition_costs,
                allocated && !held},
           Rule{"policy.undiscounted_claims", policy.undiscounted_claims, allocated},
           Rule{"policy.financing_component", policy.financing_component, allocated},
           Rule{"reinsurance.retroactive", terms.retroactive, general},
           Rule{"policy.offset_realised_gains", policy.offset_realised_gains, general},
           Rule{"mirroring", terms.mirroring.has_value(), general && !held},
           Rule{"transition", terms.transition.has_value(), !allocated},
           Rule{"csm_curve", !terms.csm_curve.empty(), general},
           Rule{"account", terms.account.has_value(), !allocated && !held},
           Rule{"reinsurance", held, terms.model != Model::kVariableFee},
           Rule{"time_value", terms.time_value != 0, !allocated},
           Rule{"pool_share", terms.pool_share.has_value(), shares_items},
           Rule{"asset_share", terms.asset_share, shares_items},
           Rule{"policy.annual_cohort_exemption", policy.annual_cohort_exemption,
                !allocated && !held},
           Rule{"estimates of SHARED", Names(terms.estimates, FlowKind::kShared),
                !allocated && !held},
           Rule{"estimates of NON_PERFORMANCE", Names(terms.estimates, FlowKind::kNonPerformance),
                held && general},
           Rule{"estimates of ACQUISITION", Names(terms.estimates, FlowKind::kAcquisition), !held},
       }) {
    if (rule.used && !rule.belongs) return rule.field;
  }
  return std::nullopt;
}

}  // namespace

std::optional<FieldProblem> ProblemWith(const Recognition& terms) {
  const AccountingPolicy& policy = terms.policy;
  if (const std::optional<std::string_view> field = FieldOutsideModel(terms))
    return {{*field, "cannot go with this group's model; remove it, or see docs/models.md"}};
  if (terms.model == Model::kPremiumAllocation && terms.Premiums() <= 0)
    return {{"estimates",
             "has no premiums; the premium allocation approach allocates the expected ones, so add "
             "them"}};
  if (terms.asset_share && terms.pool_share)
    return {{"asset_share", "takes the place of pool_share; remove one"}};
  if (terms.asset_share && terms.transition)
    return {{"asset_share",
             "follows from the group's past cash, which a transition leaves out; give pool_share"}};
  if (terms.life() == nullptr && AnyBeforeDecrements(terms.estimates))
    return {{"estimates", "can be before_decrements only for universal life; remove that"}};
  if (policy.day_one_oci && terms.acquired)
    return {{"acquired", "cannot go with day_one_oci; remove one"}};
  if (terms.pool.empty() && terms.DependsOnPool())
    return {{"pool", "is missing; the group's participation or policy follows a pool, so name it"}};
  if (const std::string_view why = terms.WhyNot(*policy.finance_method); !why.empty())
    return {{"policy.finance_method",
             fmt::format("{} is not open to this group: {}", policy.finance_method->name, why)}};
  if (terms.transition && terms.acquired)
    return {
        {"acquired",
         "cannot go with a transition; give the consideration as a premium in transition.past"}};
  if (policy.unadjusted_risk_adjustment && (!terms.transition || terms.transition->fair_value))
    return {
        {"policy.unadjusted_risk_adjustment", "applies only to MODIFIED_RETROSPECTIVE; remove it"}};
  return std::nullopt;
}

}  // namespace accrete
