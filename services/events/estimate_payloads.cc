#include <algorithm>

#include "calculators/contracts/estimates/expected_cash_flows.h"
#include "services/events/payloads.h"

namespace accrete {
namespace {

Cause Parse(v1::Cause cause, const FieldReader& fields) {
  return Choose(fields, "cause", cause, {Cause::kFinancial, Cause::kNonFinancial},
                "FINANCIAL or NON_FINANCIAL");
}

Series Parse(const v1::Estimate& estimate, const FieldReader& fields) {
  using enum FlowKind;
  Series series{.kind = Choose(fields, "kind", estimate.kind(),
                               {kPremium, kClaim, kExpense, kAcquisition, kInvestmentComponent,
                                kRiskAdjustment, kCoverageUnits, kNonPerformance, kShared},
                               "PREMIUM, CLAIM, EXPENSE, ACQUISITION, INVESTMENT_COMPONENT, "
                               "RISK_ADJUSTMENT, COVERAGE_UNITS, NON_PERFORMANCE or SHARED")};
  series.asset_dependent = estimate.asset_dependent();
  series.before_decrements = estimate.before_decrements();
  fields.Require(!series.asset_dependent || MayDependOnAssets(series.kind), "asset_dependent",
                 "applies only to CLAIM, EXPENSE, INVESTMENT_COMPONENT and SHARED; remove it");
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
  series.amounts.assign(estimate.amounts().begin(), estimate.amounts().end());
  for (int i = 0; double& amount : series.amounts) {
    if (!(amount >= least && amount <= most))
      static_cast<void>(fields.In("amounts", i).Number("", true, amount, least, most));
    amount *= scale;
    ++i;
  }
  return series;
}

}  // namespace

std::vector<RateSpan> Parse(const Repeated<v1::CreditingRate>& rates, const FieldReader& fields) {
  std::vector<RateSpan> spans;
  for (int i = 0; i < rates.size(); ++i) {
    const FieldReader in = fields.In("rates", i);
    const RateSpan& span = spans.emplace_back(
        RateSpan{in.Day("from", rates[i].from()), in.Day("until", rates[i].until()),
                 in.Rate("rate", rates[i].has_rate(), rates[i].rate())});
    if (span.until <= span.from) {
      in.Refuse("until", fmt::format("\"{}\" must be after {}", rates[i].until(), rates[i].from()));
    }
  }
  return spans;
}

std::vector<Series> Parse(const Repeated<v1::Estimate>& estimates, std::string_view name,
                          const FieldReader& fields) {
  std::vector<Series> all;
  all.reserve(static_cast<size_t>(estimates.size()));
  for (int i = 0; i < estimates.size(); ++i) all.push_back(Parse(estimates[i], fields.In(name, i)));
  return all;
}

std::vector<Series> ParseInitial(const Repeated<v1::Estimate>& estimates, Date date,
                                 const FieldReader& fields) {
  std::vector<Series> all = Parse(estimates, "estimates", fields);
  for (int i = 0; i < estimates.size(); ++i) {
    const FieldReader in = fields.In("estimates", i);
    in.RequirePresent(!estimates[i].amounts().empty(), "amounts");
    if (all[static_cast<size_t>(i)].start < date) {
      in.Refuse("start", fmt::format("\"{}\" must not be before the recognition on {}",
                                     estimates[i].start(), date.ToString()));
    }
  }
  return all;
}

Date ParseCoverageEnd(const std::string& text, Date date, const FieldReader& fields) {
  const Date end = fields.Day("coverage_end", text);
  if (end < date) {
    fields.Refuse("coverage_end", fmt::format("\"{}\" must not be before the recognition on {}",
                                              text, date.ToString()));
  }
  return end;
}

Declaration Parse(const v1::CreditingDeclared& event, const FieldReader& fields) {
  Declaration declaration{.group = GroupId(fields.Name("group", event.group())),
                          .rates = Parse(event.rates(), fields)};
  fields.RequirePresent(!declaration.rates.empty(), "rates");
  if (event.cause() != v1::CAUSE_UNSPECIFIED) declaration.cause = Parse(event.cause(), fields);
  return declaration;
}

EstimateUpdate Parse(const v1::EstimatesUpdated& event, const FieldReader& fields) {
  fields.RequirePresent(
      !event.estimates().empty() || event.has_time_value() || event.has_decrements(), "estimates");
  EstimateUpdate change{.group = GroupId(fields.Name("group", event.group())),
                        .estimates = Parse(event.estimates(), "estimates", fields),
                        .cause = Parse(event.cause(), fields)};
  if (event.has_time_value())
    change.time_value = fields.Estimate("time_value", true, event.time_value());
  if (event.has_decrements())
    change.decrements = Parse(event.decrements(), fields.In("decrements"));
  return change;
}

Tranche Parse(const v1::ContractsAdded& event, Date date, const FieldReader& fields) {
  Tranche tranche{.group = GroupId(fields.Name("group", event.group())),
                  .estimates = ParseInitial(event.estimates(), date, fields),
                  .coverage_end = ParseCoverageEnd(event.coverage_end(), date, fields)};
  fields.Require(PremiumsOf(tranche.estimates) > 0, "estimates",
                 "has no premiums; they weigh the tranche within its group, so add them");
  if (event.has_sum_assured())
    tranche.sum_assured = fields.Estimate("sum_assured", true, event.sum_assured());
  return tranche;
}

Derecognition Parse(const v1::ContractsDerecognised& event, const FieldReader& fields) {
  using enum Derecognition::Reason;
  Derecognition removal{
      .reason = Choose(fields, "reason", event.reason(), {kExtinguished, kTransferred, kModified},
                       "EXTINGUISHED, TRANSFERRED or MODIFIED"),
      .share = fields.Number("share", event.has_share(), event.share(), 1e-9, 1)};
  if (removal.reason == kExtinguished) {
    fields.Require(event.consideration().empty(), "consideration",
                   "cannot go with EXTINGUISHED; send what is paid as benefit_paid");
  } else {
    removal.consideration = fields.Amount("consideration", event.consideration());
  }
  removal.group = GroupId(fields.Name("group", event.group()));
  return removal;
}

ClaimsEstimate Parse(const v1::ClaimsEstimated& event, Date date, const FieldReader& fields) {
  ClaimsEstimate estimate{
      .group = GroupId(fields.Name("group", event.group())),
      .accident_year = static_cast<int>(fields.Number("accident_year", event.has_accident_year(),
                                                      event.accident_year(), Date::kFirstYear,
                                                      date.civil().year)),
      .payments = Parse(event.payments(), "payments", fields),
      .risk_adjustment = fields.Estimate("risk_adjustment",
                                         event.has_risk_adjustment() || event.payments().empty(),
                                         event.risk_adjustment()),
  };
  for (const Series& series : estimate.payments) {
    fields.Require(!series.asset_dependent, "payments",
                   "of incurred claims cannot be asset_dependent; remove that");
    fields.Require(!series.before_decrements, "payments",
                   "of incurred claims cannot be before_decrements; remove that");
    fields.Require(
        series.kind == FlowKind::kClaim &&
            std::ranges::all_of(series.amounts, [](double amount) { return amount >= 0; }),
        "payments", "must be of the kind CLAIM, and not below zero; net any salvage into them");
  }
  return estimate;
}

UnderlyingChange Parse(const v1::UnderlyingItemsChanged& event, const FieldReader& fields) {
  return {GroupId(fields.Name("group", event.group())),
          fields.Amount("fair_value_change", event.fair_value_change()),
          event.has_mitigated() ? fields.Amount("mitigated", event.mitigated()) : Money()};
}

}  // namespace accrete
