#include <algorithm>

#include "calculators/contracts/methods/method.h"
#include "calculators/contracts/methods/treatment.h"
#include "calculators/contracts/terms/model_rules.h"
#include "services/events/payloads.h"

namespace accrete {
namespace {

constexpr int kMaxCessions = 10'000;

const FinanceMethod* ParseMethod(int number, const FieldReader& fields) {
  const FinanceMethod* method = FindFinanceMethod(v1::Policy::FinanceMethod_Name(number));
  if (method == nullptr)
    fields.Refuse("finance_method", fmt::format("{} is unknown; see docs/methods.md", number));
  return method;
}

AccountingPolicy Parse(const v1::Policy& stated, const FieldReader& fields) {
  const bool named = stated.finance_method() != v1::Policy::FINANCE_METHOD_UNSPECIFIED;
  const AccountingPolicy policy{
      .finance_method = ParseMethod(named ? stated.finance_method() : v1::Policy::CURRENT, fields),
      .no_csm_accretion = stated.no_csm_accretion(),
      .discount_risk_adjustment = stated.discount_risk_adjustment(),
      .day_one_oci = stated.day_one_oci(),
      .blend_with_current = stated.blend_with_current(),
      .offset_realised_gains = stated.offset_realised_gains(),
      .premiums_billed = stated.premiums_billed(),
      .investment_components_billed = stated.investment_components_billed(),
      .premium_variance_to_revenue = fields.Number("premium_variance_to_revenue", true,
                                                   stated.premium_variance_to_revenue(), 0, 1),
      .expense_acquisition_costs = stated.expense_acquisition_costs(),
      .undiscounted_claims = stated.undiscounted_claims(),
      .unadjusted_risk_adjustment = stated.unadjusted_risk_adjustment(),
      .annual_cohort_exemption = stated.annual_cohort_exemption(),
      .financing_component = stated.financing_component(),
  };
  fields.RefuseAny(Treatment::Of(policy).Problem());
  return policy;
}

std::vector<Cession> Parse(const v1::Reinsurance& stated, const GroupId& own,
                           const FieldReader& fields) {
  fields.Require(stated.cessions_size() <= kMaxCessions, "cessions",
                 "has more than 10000 groups; split the treaty");
  std::vector<Cession> cessions;
  for (int i = 0; i < stated.cessions_size(); ++i) {
    const v1::Reinsurance::Cession& cession = stated.cessions(i);
    const FieldReader in = fields.In("cessions", i);
    const GroupId group(in.Name("group", cession.group()));
    in.Require(group != own && std::ranges::count(cessions, group, &Cession::group) == 0, "group",
               "is this group, or is named twice; remove it");
    cessions.push_back({group, in.Number("share", cession.has_share(), cession.share(), 0, 1)});
  }
  return cessions;
}

Acquired Parse(const v1::Acquired& stated, const FieldReader& fields) {
  using enum Acquired::Kind;
  return {Choose(fields, "kind", stated.kind(), {kTransfer, kBusinessCombination, kModification},
                 "TRANSFER, BUSINESS_COMBINATION or MODIFICATION"),
          fields.Amount("consideration", stated.consideration())};
}

Mirroring Parse(const v1::Mirroring& stated, const FieldReader& fields) {
  const double expected =
      fields.Number("expected_share", stated.has_expected_share(), stated.expected_share(), 0, 1);
  return {expected,
          fields.Number("contractual_share", stated.has_contractual_share(),
                        stated.contractual_share(), 0, expected),
          stated.pays_fair_value()};
}

}  // namespace

Recognition Parse(const v1::GroupRecognised& event, Date date, const FieldReader& fields) {
  CheckLabels(event.labels(), fields);
  Recognition terms{
      .group = GroupId(fields.Name("group", event.group())),
      .portfolio = PortfolioId(fields.OptionalName("portfolio", event.portfolio())),
      .curve = CurveId(fields.Name("curve", event.curve())),
      .csm_curve = CurveId(fields.OptionalName("csm_curve", event.csm_curve())),
      .pool = PoolId(fields.OptionalName("pool", event.pool())),
      .coverage_end = ParseCoverageEnd(event.coverage_end(), date, fields),
      .policy = Parse(event.policy(), fields.In("policy")),
      .estimates = ParseInitial(event.estimates(), date, fields),
      .time_value = fields.Estimate("time_value", true, event.time_value()),
      .asset_dependent_curve =
          CurveId(fields.OptionalName("asset_dependent_curve", event.asset_dependent_curve())),
      .asset_share = event.asset_share(),
      .retroactive = event.reinsurance().retroactive(),
  };
  terms.coverage_start =
      ParseCoverageStart(event.coverage_start(), date, terms.coverage_end, terms.estimates, fields);
  if (event.model() != v1::GroupRecognised::MODEL_UNSPECIFIED) {
    terms.model = Choose(fields, "model", event.model(),
                         {Model::kGeneral, Model::kVariableFee, Model::kPremiumAllocation},
                         "GENERAL, VARIABLE_FEE or PREMIUM_ALLOCATION");
  }
  if (event.has_account())
    terms.account = Parse(event.account(), date, terms.coverage_end, fields.In("account"));
  if (event.has_reinsurance())
    terms.cessions = Parse(event.reinsurance(), terms.group, fields.In("reinsurance"));
  if (event.has_acquired()) terms.acquired = Parse(event.acquired(), fields.In("acquired"));
  if (event.has_pool_share())
    terms.pool_share = fields.Number("pool_share", true, event.pool_share(), 0, 1);
  if (event.has_mirroring()) terms.mirroring = Parse(event.mirroring(), fields.In("mirroring"));
  if (event.has_transition()) {
    terms.transition = Parse(event.transition(), terms, date, fields.In("transition"));
    for (size_t i = 0; i < terms.estimates.size(); ++i) {
      fields.In("estimates", static_cast<int>(i))
          .Require(
              terms.estimates[i].start > date, "start",
              "must be after the transition date; what is dated up to it goes in transition.past");
    }
  }
  fields.Require(
      terms.life() == nullptr || terms.coverage_start == date, "coverage_start",
      "cannot go with universal life, whose months of cover run from its recognition; remove it");
  const bool unearned_premium = terms.acquired && terms.model == Model::kPremiumAllocation;
  fields.Require(terms.account || !terms.estimates.empty() || unearned_premium, "estimates",
                 "is missing; a group needs estimates, an account, or both");
  fields.RefuseAny(ProblemWith(terms));
  return terms;
}

MethodChange Parse(const v1::FinanceMethodChanged& event, const FieldReader& fields) {
  fields.RequirePresent(event.finance_method() != v1::Policy::FINANCE_METHOD_UNSPECIFIED,
                        "finance_method");
  MethodChange change{GroupId(fields.Name("group", event.group())),
                      ParseMethod(event.finance_method(), fields),
                      std::string(fields.Prose("reason", event.reason()))};
  if (event.has_pool_share())
    change.pool_share = fields.Number("pool_share", true, event.pool_share(), 0, 1);
  return change;
}

}  // namespace accrete
