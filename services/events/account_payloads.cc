#include <algorithm>
#include <cmath>

#include "services/events/payloads.h"

namespace accrete {
namespace {

constexpr int kMaxScenarios = 10'000;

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

std::vector<double> ByYear(const google::protobuf::RepeatedField<double>& values,
                           std::string_view name, double least, double most,
                           const FieldReader& fields) {
  fields.RequirePresent(!values.empty(), name);
  fields.RequireAtMost(name, values.size(), kMaxYears);
  for (int i = 0; i < values.size(); ++i)
    static_cast<void>(fields.In(name, i).Number("", true, values[i], least, most));
  return {values.begin(), values.end()};
}

std::vector<double> OptionalShares(const google::protobuf::RepeatedField<double>& values,
                                   std::string_view name, const FieldReader& fields) {
  return values.empty() ? std::vector<double>() : ByYear(values, name, 0, 1, fields);
}

// The terms that an account is opened with, or that a change gives it.
TermsChange ParseChangeable(const auto& stated, const FieldReader& fields) {
  TermsChange terms;
  if (stated.has_spread()) terms.spread = fields.Number("spread", true, stated.spread(), -0.5, 0.5);
  if (stated.has_participation())
    terms.participation = fields.Number("participation", true, stated.participation(), 0, 10);
  if (stated.has_guarantee()) terms.guarantee = fields.Rate("guarantee", true, stated.guarantee());
  if (stated.has_cap()) terms.cap = fields.Rate("cap", true, stated.cap());
  fields.Require(!terms.cap || !terms.guarantee || terms.cap >= terms.guarantee, "cap",
                 "is below the guarantee; raise it");
  return terms;
}

void ParseFormula(const v1::AccountTerms& stated, const FieldReader& fields, AccountTerms& terms) {
  fields.Require(terms.participation || terms.spread == 0, "spread",
                 "needs a participation; add one, or remove the spread");
  terms.index = IndexId(fields.OptionalName("index", stated.index()));
  fields.Require(
      terms.participation || (!terms.cap && terms.index.empty() && terms.scenarios.empty()),
      "participation", "is missing; a cap, an index and scenarios belong to a formula, so add it");
  if (stated.basis() != v1::AccountTerms::BASIS_UNSPECIFIED) {
    using enum PoolBasis;
    terms.basis = Choose(fields, "basis", stated.basis(), {kAmortisedCost, kBookValue, kFairValue},
                         "AMORTISED_COST, BOOK or FAIR_VALUE");
    fields.Require(terms.participation && terms.index.empty(), "basis",
                   "applies only to a participation in a pool; remove it");
  }
  if (stated.accrual() != v1::AccountTerms::ACCRUAL_UNSPECIFIED) {
    terms.accrual = Choose(fields, "accrual", stated.accrual(),
                           {Accrual::kYearly, Accrual::kActual}, "YEARLY or ACTUAL");
    fields.Require(terms.participation.has_value(), "accrual",
                   "needs a participation; add one, or remove the accrual");
  }
}

std::vector<Scenario> Parse(const Repeated<v1::Scenario>& stated, const FieldReader& fields) {
  fields.RequireAtMost("scenarios", stated.size(), kMaxScenarios);
  std::vector<Scenario> scenarios;
  double total = 0;
  for (int i = 0; i < stated.size(); ++i) {
    const FieldReader in = fields.In("scenarios", i);
    scenarios.push_back(
        {in.Number("probability", stated[i].has_probability(), stated[i].probability(), 0, 1),
         ByYear(stated[i].returns(), "returns", -0.99, 10, in),
         CurveId(in.OptionalName("curve", stated[i].curve()))});
    total += scenarios.back().probability;
  }
  if (!scenarios.empty() && std::abs(total - 1) > 1e-6) {
    fields.Refuse("scenarios",
                  fmt::format("have probabilities that add up to {:.7g}; make that 1", total));
  }
  for (Scenario& scenario : scenarios) scenario.probability /= total;
  return scenarios;
}

UniversalLife Parse(const v1::UniversalLife& stated, const FieldReader& fields) {
  fields.RequirePresent(stated.has_decrements(), "decrements");
  return {
      .increasing_benefit = Choose(fields, "death_benefit", stated.death_benefit(), {false, true},
                                   "LEVEL or INCREASING"),
      .decrements = Parse(stated.decrements(), fields.In("decrements")),
      .cost_of_insurance = ByYear(stated.cost_of_insurance(), "cost_of_insurance", 0, 1, fields),
      .premium_charge = fields.Number("premium_charge", true, stated.premium_charge(), 0, 1),
      .annual_charge = fields.Number("annual_charge", true, stated.annual_charge(), 0, 1),
      .annual_fee = fields.Estimate("annual_fee", true, stated.annual_fee()),
      .maturity_bonus = fields.Number("maturity_bonus", true, stated.maturity_bonus(), 0, 10),
      .surrender_charges = OptionalShares(stated.surrender_charges(), "surrender_charges", fields),
  };
}

}  // namespace

Decrements Parse(const v1::Decrements& stated, const FieldReader& fields) {
  return {fields.Estimate("sum_assured", stated.has_sum_assured(), stated.sum_assured()),
          ByYear(stated.mortality(), "mortality", 0, 1, fields),
          ByYear(stated.lapses(), "lapses", 0, 1, fields),
          OptionalShares(stated.paid_up(), "paid_up", fields)};
}

AccountTerms Parse(const v1::AccountTerms& stated, Date start, Date end,
                   const FieldReader& fields) {
  const TermsChange first = ParseChangeable(stated, fields);
  AccountTerms terms{.participation = first.participation,
                     .spread = first.spread.value_or(0),
                     .guarantee = first.guarantee,
                     .rates = Parse(stated.rates(), fields),
                     .cap = first.cap,
                     .scenarios = Parse(stated.scenarios(), fields),
                     .claims_participation = fields.Number("claims_participation", true,
                                                           stated.claims_participation(), 0, 1),
                     .expense_participation = fields.Number("expense_participation", true,
                                                            stated.expense_participation(), 0, 1)};
  ParseFormula(stated, fields, terms);
  if (stated.has_loan_rate()) terms.loan_rate = fields.Rate("loan_rate", true, stated.loan_rate());
  if (stated.has_universal_life())
    terms.universal_life = Parse(stated.universal_life(), fields.In("universal_life"));
  const Date gap = FirstGap(terms.rates, start);
  if (gap.PlusDays(gap == gap.EndOfMonth() ? 1 : 0) < end && !terms.participation &&
      !terms.guarantee) {
    fields.Refuse("rates", fmt::format("give no rate from {}; cover every day up to coverage_end, "
                                       "or add a participation or a guarantee",
                                       gap.ToString()));
  }
  return terms;
}

TermsChange Parse(const v1::AccountTermsChanged& event, const FieldReader& fields) {
  TermsChange change = ParseChangeable(event, fields);
  change.group = GroupId(fields.Name("group", event.group()));
  fields.RequirePresent(change.participation || change.spread || change.guarantee || change.cap,
                        "participation, spread, guarantee or cap");
  return change;
}

ScenarioUpdate Parse(const v1::ScenariosUpdated& event, const FieldReader& fields) {
  return {GroupId(fields.Name("group", event.group())), Parse(event.scenarios(), fields)};
}

}  // namespace accrete
