#include <algorithm>
#include <cmath>

#include "calculators/methods/method.h"
#include "services/events/payloads.h"

namespace accrete {
namespace {

template <typename T>
using Repeated = google::protobuf::RepeatedPtrField<T>;

Cause Parse(v1::Cause cause, const Fields& fields) {
  return Choose(fields, "cause", cause, {Cause::kFinancial, Cause::kNonFinancial},
                "FINANCIAL or NON_FINANCIAL");
}

std::vector<RateSpan> Parse(const Repeated<v1::CreditingRate>& rates, const Fields& fields) {
  std::vector<RateSpan> spans;
  for (int i = 0; i < rates.size(); ++i) {
    const Fields in = fields.In("rates", i);
    const RateSpan& span = spans.emplace_back(
        RateSpan{in.Day("from", rates[i].from()), in.Day("until", rates[i].until()),
                 in.Rate("rate", rates[i].has_rate(), rates[i].rate())});
    if (span.until <= span.from) {
      in.Refuse("until", fmt::format("\"{}\" must be after {}", rates[i].until(), rates[i].from()));
    }
  }
  return spans;
}

Series Parse(const v1::Estimate& estimate, const Fields& fields) {
  using enum FlowKind;
  Series series{.kind = Choose(fields, "kind", estimate.kind(),
                               {kPremium, kClaim, kExpense, kAcquisition, kInvestmentComponent,
                                kRiskAdjustment, kCoverageUnits},
                               "PREMIUM, CLAIM, EXPENSE, ACQUISITION, INVESTMENT_COMPONENT, "
                               "RISK_ADJUSTMENT or COVERAGE_UNITS")};
  if (estimate.amounts().empty() && estimate.start().empty()) return series;
  series.start = fields.Day("start", estimate.start());
  if (estimate.amounts_size() > 1) {
    series.step_months = static_cast<int>(
        fields.Number("step_months", estimate.has_step_months(), estimate.step_months(), 1, 1200));
    const int64_t months = int64_t{series.step_months} * (estimate.amounts_size() - 1);
    const Date::Civil start = series.start.civil();
    if (start.year + (start.month - 1 + months) / 12 > Date::kLastYear) {
      fields.Refuse("amounts", fmt::format("has {} values, which run past {}; shorten it",
                                           estimate.amounts_size(), Date::kLastYear));
    }
  }
  const double scale = series.kind == kCoverageUnits ? 1 : fields.currency().scale();
  const double most = static_cast<double>(Money::kLimit) / scale;
  const double least = series.kind == kCoverageUnits || series.kind == kRiskAdjustment ? 0 : -most;
  series.amounts.reserve(static_cast<size_t>(estimate.amounts_size()));
  for (int i = 0; i < estimate.amounts_size(); ++i) {
    series.amounts.push_back(
        scale * fields.In("amounts", i).Number("", true, estimate.amounts(i), least, most));
  }
  return series;
}

std::vector<Series> Parse(const Repeated<v1::Estimate>& estimates, const Fields& fields) {
  std::vector<Series> all;
  all.reserve(static_cast<size_t>(estimates.size()));
  for (int i = 0; i < estimates.size(); ++i) {
    all.push_back(Parse(estimates[i], fields.In("estimates", i)));
  }
  return all;
}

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
    if (span.from <= start) start = std::max(start, span.until);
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
  if (gap < end && !terms.participation && !terms.guarantee) {
    fields.Refuse("rates", fmt::format("give no rate from {}; cover every day up to coverage_end, "
                                       "or add a participation or a guarantee",
                                       gap.ToString()));
  }
  return terms;
}

Cash Payment(const auto& event, Cash::Kind kind, const Fields& fields) {
  static_cast<void>(fields.OptionalName("policy", event.policy()));
  return {.group = GroupId(fields.Name("group", event.group())),
          .kind = kind,
          .amount = fields.Amount("amount", event.amount())};
}

}  // namespace

Recognition Parse(const v1::GroupRecognised& event, Date date, const Fields& fields) {
  Recognition terms{
      .group = GroupId(fields.Name("group", event.group())),
      .portfolio = PortfolioId(fields.OptionalName("portfolio", event.portfolio())),
      .curve = CurveId(fields.Name("curve", event.curve())),
      .csm_curve = CurveId(fields.OptionalName("csm_curve", event.csm_curve())),
      .pool = PoolId(fields.OptionalName("pool", event.pool())),
      .coverage_end = fields.Day("coverage_end", event.coverage_end()),
      .policy = Parse(event.policy(), fields.In("policy")),
      .estimates = Parse(event.estimates(), fields),
  };
  if (terms.coverage_end < date) {
    fields.Refuse("coverage_end", fmt::format("\"{}\" must not be before the recognition on {}",
                                              event.coverage_end(), date.ToString()));
  }
  if (event.has_account()) {
    terms.account = Parse(event.account(), date, terms.coverage_end, fields.In("account"));
  }
  fields.Require(terms.account || !terms.estimates.empty(), "estimates",
                 "is missing; a group needs estimates, an account, or both");
  for (int i = 0; i < event.estimates_size(); ++i) {
    const Fields in = fields.In("estimates", i);
    in.RequirePresent(!event.estimates(i).amounts().empty(), "amounts");
    if (terms.estimates[static_cast<size_t>(i)].start < date) {
      in.Refuse("start", fmt::format("\"{}\" must not be before the recognition on {}",
                                     event.estimates(i).start(), date.ToString()));
    }
  }
  fields.Require(!terms.pool.empty() || !terms.DependsOnPool(), "pool",
                 "is missing; the group's participation or policy follows a pool, so name it");
  return terms;
}

Declaration Parse(const v1::CreditingDeclared& event, const Fields& fields) {
  Declaration declaration{.group = GroupId(fields.Name("group", event.group())),
                          .rates = Parse(event.rates(), fields)};
  fields.RequirePresent(!declaration.rates.empty(), "rates");
  if (event.cause() != v1::CAUSE_UNSPECIFIED) declaration.cause = Parse(event.cause(), fields);
  return declaration;
}

Reestimate Parse(const v1::EstimatesUpdated& event, const Fields& fields) {
  fields.RequirePresent(!event.estimates().empty(), "estimates");
  return {GroupId(fields.Name("group", event.group())), Parse(event.cause(), fields),
          Parse(event.estimates(), fields)};
}

Cash Parse(const v1::PremiumReceived& event, const Fields& fields) {
  return Payment(event, Cash::Kind::kPremium, fields);
}

Cash Parse(const v1::BenefitPaid& event, const Fields& fields) {
  Cash cash = Payment(event, Cash::Kind::kBenefit, fields);
  if (!event.has_investment_component()) return cash;
  cash.investment_component = fields.Amount("investment_component", event.investment_component());
  if (cash.investment_component < std::min(cash.amount, Money()) ||
      cash.investment_component > std::max(cash.amount, Money())) {
    fields.Refuse("investment_component",
                  fmt::format("\"{}\" is a part of the amount, so keep it between 0 and {}",
                              event.investment_component(), event.amount()));
  }
  return cash;
}

Cash Parse(const v1::ExpensePaid& event, const Fields& fields) {
  using enum Cash::Kind;
  return Payment(
      event,
      Choose(fields, "kind", event.kind(), {kAcquisition, kMaintenance, kNonAttributable},
             "ACQUISITION, MAINTENANCE or NON_ATTRIBUTABLE"),
      fields);
}

}  // namespace accrete
