#include <algorithm>

#include "calculators/methods/method.h"
#include "services/events/payloads.h"

namespace accrete {
namespace {

constexpr int kMaxCessions = 10'000;

Policy Parse(const v1::Policy& stated, const Fields& fields) {
  const int number = stated.finance_method() == v1::Policy::FINANCE_METHOD_UNSPECIFIED
                         ? v1::Policy::CURRENT
                         : stated.finance_method();
  const Policy policy{
      .finance_method = FindFinanceMethod(v1::Policy::FinanceMethod_Name(number)),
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
  };
  if (policy.finance_method == nullptr) {
    fields.Refuse("finance_method", fmt::format("{} is unknown; see docs/methods.md", number));
  }
  fields.Require(!policy.day_one_oci || policy.finance_method->uses_pool, "day_one_oci",
                 "applies only to BOOK_YIELD; remove it");
  fields.Require(!policy.offset_realised_gains || policy.finance_method->solves_yield,
                 "offset_realised_gains",
                 "applies only to LEVEL_YIELD and PROJECTED_CREDITING; remove it");
  return policy;
}

// The first day from `start` on that no span covers.
Date FirstGap(std::vector<RateSpan> spans, Date start) {
  std::ranges::sort(spans, {}, &RateSpan::from);
  for (const RateSpan& span : spans) {
    // A month's last day and the next are one instant, so spans may be written to 31 December.
    if (span.from <= (start == start.EndOfMonth() ? start.PlusDays(1) : start))
      start = std::max(start, span.until);
  }
  return start;
}

AccountTerms Parse(const v1::AccountTerms& stated, Date start, Date end, const Fields& fields) {
  AccountTerms terms{.spread = fields.Number("spread", true, stated.spread(), -0.5, 0.5),
                     .rates = Parse(stated.rates(), fields)};
  if (stated.has_participation()) {
    terms.participation = fields.Number("participation", true, stated.participation(), 0, 10);
  }
  if (stated.has_guarantee()) terms.guarantee = fields.Rate("guarantee", true, stated.guarantee());
  fields.Require(terms.participation || terms.spread == 0, "spread",
                 "needs a participation; add one, or remove the spread");
  const Date gap = FirstGap(terms.rates, start);
  if (gap.PlusDays(gap == gap.EndOfMonth() ? 1 : 0) < end && !terms.participation &&
      !terms.guarantee) {
    fields.Refuse("rates", fmt::format("give no rate from {}; cover every day up to coverage_end, "
                                       "or add a participation or a guarantee",
                                       gap.ToString()));
  }
  return terms;
}

std::vector<Cession> Parse(const v1::Reinsurance& stated, const GroupId& own,
                           const Fields& fields) {
  fields.Require(stated.cessions_size() <= kMaxCessions, "cessions",
                 "has more than 10000 groups; split the treaty");
  std::vector<Cession> cessions;
  for (int i = 0; i < stated.cessions_size(); ++i) {
    const v1::Reinsurance::Cession& cession = stated.cessions(i);
    const Fields in = fields.In("cessions", i);
    const GroupId group(in.Name("group", cession.group()));
    in.Require(group != own && std::ranges::count(cessions, group, &Cession::group) == 0, "group",
               "is this group, or is named twice; remove it");
    cessions.push_back({group, in.Number("share", cession.has_share(), cession.share(), 0, 1)});
  }
  return cessions;
}

Acquired Parse(const v1::Acquired& stated, const Fields& fields) {
  using enum Acquired::Kind;
  return {Choose(fields, "kind", stated.kind(), {kTransfer, kBusinessCombination, kModification},
                 "TRANSFER, BUSINESS_COMBINATION or MODIFICATION"),
          fields.Amount("consideration", stated.consideration())};
}

// Refuses whatever does not belong to the group's model.
void CheckModel(const Recognition& terms, const Fields& fields) {
  const Policy& policy = terms.policy;
  const bool general = terms.model == Model::kGeneral;
  const bool allocated = terms.model == Model::kPremiumAllocation;
  const bool held = terms.cessions.has_value();
  struct Rule {
    std::string_view field;
    bool used;
    bool belongs;
  };
  for (const Rule& rule : {
           Rule{"policy.finance_method", true, Allows(terms.model, *policy.finance_method)},
           Rule{"policy.no_csm_accretion", policy.no_csm_accretion, general},
           Rule{"policy.blend_with_current", policy.blend_with_current, general},
           Rule{"policy.premium_variance_to_revenue", policy.premium_variance_to_revenue != 0,
                !allocated},
           Rule{"policy.expense_acquisition_costs", policy.expense_acquisition_costs,
                allocated && !held},
           Rule{"policy.undiscounted_claims", policy.undiscounted_claims, allocated},
           Rule{"csm_curve", !terms.csm_curve.empty(), general},
           Rule{"account", terms.account.has_value(), !allocated && !held},
           Rule{"reinsurance", held, terms.model != Model::kVariableFee},
           Rule{"time_value", terms.time_value != 0, !allocated},
           Rule{"pool_share", terms.pool_share.has_value(), terms.model == Model::kVariableFee},
           Rule{"estimates of NON_PERFORMANCE", Names(terms.estimates, FlowKind::kNonPerformance),
                held && general},
           Rule{"estimates of ACQUISITION", Names(terms.estimates, FlowKind::kAcquisition), !held},
       }) {
    fields.Require(!rule.used || rule.belongs, rule.field,
                   "cannot go with this group's model; remove it, or see docs/models.md");
  }
  fields.Require(
      !allocated || terms.Premiums() > 0, "estimates",
      "has no premiums; the premium allocation approach allocates the expected ones, so add them");
  fields.Require(!policy.day_one_oci || !terms.acquired, "acquired",
                 "cannot go with day_one_oci; remove one");
  fields.Require(!terms.pool.empty() || !terms.DependsOnPool(), "pool",
                 "is missing; the group's participation or policy follows a pool, so name it");
}

}  // namespace

Recognition Parse(const v1::GroupRecognised& event, Date date, const Fields& fields) {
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
  };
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
  const bool unearned_premium = terms.acquired && terms.model == Model::kPremiumAllocation;
  fields.Require(terms.account || !terms.estimates.empty() || unearned_premium, "estimates",
                 "is missing; a group needs estimates, an account, or both");
  CheckModel(terms, fields);
  return terms;
}

}  // namespace accrete
