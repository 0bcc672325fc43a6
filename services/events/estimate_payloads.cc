#include <algorithm>
#include <cmath>

#include "calculators/contracts/estimates/expected_cash_flows.h"
#include "services/events/payloads.h"

namespace accrete {
namespace {

constexpr int kLongestLag = 1200;
constexpr size_t kMaxLaterPayments = 1'000'000;

Cause Parse(v1::Cause cause, const FieldReader& fields) {
  return Choose(fields, "cause", cause, {Cause::kFinancial, Cause::kNonFinancial},
                "FINANCIAL or NON_FINANCIAL");
}

std::vector<Lag> ParsePattern(const Repeated<v1::Estimate::Lag>& stated,
                              const FieldReader& fields) {
  fields.RequireAtMost("payment_pattern", stated.size(), kLongestLag + 1);
  std::vector<Lag> pattern;
  double total = 0;
  for (int i = 0; i < stated.size(); ++i) {
    const FieldReader in = fields.In("payment_pattern", i);
    pattern.push_back({static_cast<int>(in.Number("months", stated[i].has_months(),
                                                  stated[i].months(), 0, kLongestLag)),
                       in.Number("share", stated[i].has_share(), stated[i].share(), 0, 1)});
    total += pattern.back().share;
  }
  if (!pattern.empty() && std::abs(total - 1) > 1e-6) {
    fields.Refuse("payment_pattern",
                  fmt::format("has shares that add up to {:.7g}; give what is paid at each lag, "
                              "and not so far, so that they add up to 1",
                              total));
  }
  for (Lag& lag : pattern) lag.share /= total;
  return pattern;
}

void RequireWithinCalendar(const Series& series, const FieldReader& fields) {
  const auto passes_end = [start = series.start.civil()](int64_t months) {
    return start.year + (start.month - 1 + months) / 12 > Date::kLastYear;
  };
  const int64_t months = series.step_months * (std::ssize(series.amounts) - 1);
  if (passes_end(months)) {
    fields.Refuse("amounts", fmt::format("has {} values, which run past {}; shorten it",
                                         series.amounts.size(), Date::kLastYear));
  }
  for (const Lag& lag : series.pattern) {
    if (passes_end(months + lag.months))
      fields.Refuse("payment_pattern", fmt::format("runs past {}; shorten it", Date::kLastYear));
  }
}

Series Parse(const v1::Estimate& estimate, const FieldReader& fields) {
  using enum FlowKind;
  Series series{.kind =
                    Choose(fields, "kind", estimate.kind(),
                           {kPremium, kClaim, kExpense, kAcquisition, kInvestmentComponent,
                            kRiskAdjustment, kCoverageUnits, kNonPerformance, kShared, kSalvage},
                           "PREMIUM, CLAIM, EXPENSE, ACQUISITION, INVESTMENT_COMPONENT, "
                           "RISK_ADJUSTMENT, COVERAGE_UNITS, NON_PERFORMANCE, SHARED or SALVAGE")};
  series.asset_dependent = estimate.asset_dependent();
  series.before_decrements = estimate.before_decrements();
  fields.Require(!series.asset_dependent || MayDependOnAssets(series.kind), "asset_dependent",
                 "applies only to CLAIM, EXPENSE, INVESTMENT_COMPONENT and SHARED; remove it");
  series.pattern = ParsePattern(estimate.payment_pattern(), fields);
  fields.Require(series.pattern.empty() || series.kind == kClaim || series.kind == kNonPerformance,
                 "payment_pattern", "applies only to CLAIM and its NON_PERFORMANCE; remove it");
  fields.Require(series.pattern.empty() || !series.before_decrements, "payment_pattern",
                 "cannot go with before_decrements; remove one");
  if (estimate.amounts().empty() && estimate.start().empty()) return series;
  series.start = fields.Day("start", estimate.start());
  if (estimate.amounts_size() > 1) {
    series.step_months = static_cast<int>(
        fields.Number("step_months", estimate.has_step_months(), estimate.step_months(), 1, 1200));
  }
  const double scale = series.kind == kCoverageUnits ? 1 : fields.currency().scale();
  const double most = static_cast<double>(Money::kLimit) / scale;
  const double least = series.kind == kCoverageUnits || series.kind == kRiskAdjustment ? 0 : -most;
  series.amounts.assign(estimate.amounts().begin(), estimate.amounts().end());
  RequireWithinCalendar(series, fields);
  for (int i = 0; double& amount : series.amounts) {
    if (!(amount >= least && amount <= most))
      static_cast<void>(fields.In("amounts", i).Number("", true, amount, least, most));
    amount *= scale;
    ++i;
  }
  return series;
}

std::vector<Series> ParseSeries(const Repeated<v1::Estimate>& estimates, std::string_view name,
                                const FieldReader& fields) {
  std::vector<Series> all;
  all.reserve(static_cast<size_t>(estimates.size()));
  for (int i = 0; i < estimates.size(); ++i) all.push_back(Parse(estimates[i], fields.In(name, i)));
  return all;
}

void CheckIncurred(std::span<const Series> payments, const FieldReader& fields) {
  using enum FlowKind;
  for (const Series& series : payments) {
    fields.Require(!series.asset_dependent, "payments",
                   "of incurred claims cannot be asset_dependent; remove that");
    fields.Require(!series.before_decrements, "payments",
                   "of incurred claims cannot be before_decrements; remove that");
    fields.Require(series.pattern.empty(), "payments",
                   "are dated as they are paid, and have no payment_pattern; remove that");
    fields.Require(
        series.kind == kClaim || series.kind == kSalvage || series.kind == kNonPerformance,
        "payments", "must be of the kind CLAIM, SALVAGE or NON_PERFORMANCE; check them");
    fields.Require(std::ranges::all_of(series.amounts, [](double amount) { return amount >= 0; }),
                   "payments", "must not be below zero; give what comes in as SALVAGE");
  }
  fields.Require(TotalOf(payments, kNonPerformance) <= TotalOf(payments, kClaim) + 0.5, "payments",
                 "have more NON_PERFORMANCE than CLAIM; give the recoveries before any default");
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
  std::vector<Series> all = ParseSeries(estimates, name, fields);
  fields.Require(!Names(all, FlowKind::kSalvage), name,
                 "has SALVAGE, which is only for claims_estimated; net it into CLAIM");
  size_t later = 0;
  for (const Series& series : all) later += series.amounts.size() * series.pattern.size();
  if (later > kMaxLaterPayments) {
    fields.Refuse(name,
                  fmt::format("has {} payments by its patterns; use longer steps, to keep it to {}",
                              later, kMaxLaterPayments));
  }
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

Date ParseCoverageStart(const std::string& text, Date date, Date end,
                        std::span<const Series> estimates, const FieldReader& fields) {
  if (text.empty()) return date;
  const Date start = fields.Day("coverage_start", text);
  if (start < date || start > end) {
    fields.Refuse("coverage_start",
                  fmt::format("\"{}\" must be from the recognition on {} to the coverage_end; "
                              "leave it out for cover that has begun",
                              text, date.ToString()));
  }
  for (const Series& series : estimates) {
    if (series.kind != FlowKind::kCoverageUnits) continue;
    const auto first = std::ranges::find_if(series.amounts, [](double units) { return units > 0; });
    const auto steps = static_cast<int>(first - series.amounts.begin());
    fields.Require(first == series.amounts.end() ||
                       series.start.PlusMonths(steps * series.step_months) >= start,
                   "coverage_start", "is after the first COVERAGE_UNITS; move one of them");
  }
  return start;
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
                        .cause = Parse(event.cause(), fields),
                        .reason = std::string(fields.OptionalName("reason", event.reason()))};
  if (event.has_order())
    change.order = static_cast<uint32_t>(fields.Number("order", true, event.order(), 0, 1e9));
  if (event.has_time_value())
    change.time_value = fields.Estimate("time_value", true, event.time_value());
  if (event.has_decrements())
    change.decrements = Parse(event.decrements(), fields.In("decrements"));
  if (!event.coverage_units_from().empty()) {
    change.units_from = fields.Day("coverage_units_from", event.coverage_units_from());
    fields.Require(Names(change.estimates, FlowKind::kCoverageUnits), "coverage_units_from",
                   "goes with estimates of COVERAGE_UNITS; add them, or remove it");
  }
  return change;
}

Tranche Parse(const v1::ContractsAdded& event, Date date, const FieldReader& fields) {
  Tranche tranche{.group = GroupId(fields.Name("group", event.group())),
                  .estimates = ParseInitial(event.estimates(), date, fields),
                  .coverage_end = ParseCoverageEnd(event.coverage_end(), date, fields)};
  tranche.coverage_start = ParseCoverageStart(event.coverage_start(), date, tranche.coverage_end,
                                              tranche.estimates, fields);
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
      .payments = ParseSeries(event.payments(), "payments", fields),
      .risk_adjustment = fields.Estimate("risk_adjustment",
                                         event.has_risk_adjustment() || event.payments().empty(),
                                         event.risk_adjustment()),
  };
  CheckIncurred(estimate.payments, fields);
  return estimate;
}

UnderlyingChange Parse(const v1::UnderlyingItemsChanged& event, const FieldReader& fields) {
  return {GroupId(fields.Name("group", event.group())),
          fields.Amount("fair_value_change", event.fair_value_change()),
          event.has_mitigated() ? fields.Amount("mitigated", event.mitigated()) : Money()};
}

}  // namespace accrete
