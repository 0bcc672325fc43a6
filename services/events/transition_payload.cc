#include <algorithm>

#include "services/events/payloads.h"

namespace accrete {
namespace {

void ParsePast(const v1::Transition& stated, const Recognition& terms, Date date,
               const FieldReader& fields, Transition& transition) {
  transition.past = Parse(stated.past(), "past", fields);
  for (int i = 0; i < stated.past_size(); ++i) {
    const Series& series = transition.past[static_cast<size_t>(i)];
    const FieldReader in = fields.In("past", i);
    in.RequirePresent(!series.amounts.empty(), "amounts");
    in.Require(!series.before_decrements, "before_decrements",
               "applies only to estimates; remove it");
    const Date last =
        series.start.PlusMonths(series.step_months * static_cast<int>(series.amounts.size() - 1));
    in.Require(
        series.start >= transition.issued_on && last <= date, "amounts",
        "must all be dated from issued_on to the transition; move the later ones to estimates");
  }
  fields.Require(Names(transition.past, FlowKind::kCoverageUnits) ==
                     Names(terms.estimates, FlowKind::kCoverageUnits),
                 "past", "must have COVERAGE_UNITS if the estimates have, and only then");
  if (Names(transition.past, FlowKind::kAcquisition) || stated.has_contracts_issued() ||
      stated.has_contracts_in_force()) {
    const double issued = fields.Number("contracts_issued", stated.has_contracts_issued(),
                                        stated.contracts_issued(), 1e-9, 1e15);
    transition.share_in_force = fields.Number("contracts_in_force", stated.has_contracts_in_force(),
                                              stated.contracts_in_force(), 0, issued) /
                                issued;
  }
}

void ParseRiskRelease(const v1::Transition& stated, const Recognition& terms, Date date,
                      const FieldReader& fields, Transition& transition) {
  const auto& pattern = stated.risk_release_pattern();
  fields.RequireAtMost("risk_release_pattern", pattern.size(), kMaxYears);
  bool any_left = false;
  for (int i = 0; i < pattern.size(); ++i) {
    transition.risk_release_pattern.push_back(
        fields.In("risk_release_pattern", i).Number("", true, pattern[i], 0, 1e15));
    any_left = any_left ||
               (pattern[i] > 0 && transition.issued_on.PlusMonths(12 * (i + 1)) > date.PlusDays(1));
  }
  fields.Require(pattern.empty() || any_left, "risk_release_pattern",
                 "ends by the transition; give it for the whole cover");
  const bool given = Names(transition.past, FlowKind::kRiskAdjustment);
  fields.Require(pattern.empty() || !given, "risk_release_pattern",
                 "cannot go with a past RISK_ADJUSTMENT; remove one");
  fields.Require(given || !pattern.empty() || terms.policy.unadjusted_risk_adjustment ||
                     !Names(terms.estimates, FlowKind::kRiskAdjustment),
                 "risk_release_pattern",
                 "is missing; add it, or the RISK_ADJUSTMENT that was released to past");
}

void ParseModified(const v1::Transition& stated, const Recognition& terms, Date date,
                   const FieldReader& fields, Transition& transition) {
  fields.Require(!stated.has_fair_value(), "fair_value", "applies only to FAIR_VALUE; remove it");
  ParsePast(stated, terms, date, fields, transition);
  ParseRiskRelease(stated, terms, date, fields, transition);
  if (terms.model != Model::kVariableFee) {
    fields.Require(!stated.has_underlying_items() && !stated.has_past_charges(), "underlying_items",
                   "and past_charges apply only to VARIABLE_FEE; remove them");
    fields.RequirePresent(!transition.observable_curve.empty(), "observable_curve");
    fields.RequirePresent(!transition.past.empty(), "past");
    return;
  }
  if (stated.has_underlying_items() || !terms.pool_share)
    transition.underlying_items = fields.Estimate("underlying_items", stated.has_underlying_items(),
                                                  stated.underlying_items());
  transition.past_charges =
      fields.Estimate("past_charges", stated.has_past_charges(), stated.past_charges());
}

}  // namespace

Transition Parse(const v1::Transition& stated, const Recognition& terms, Date date,
                 const FieldReader& fields) {
  const bool at_fair_value = Choose(fields, "approach", stated.approach(), {false, true},
                                    "MODIFIED_RETROSPECTIVE or FAIR_VALUE");
  Transition transition{.issued_on = fields.Day("issued_on", stated.issued_on()),
                        .reason = std::string(fields.Prose("reason", stated.reason())),
                        .observable_curve = CurveId(
                            fields.OptionalName("observable_curve", stated.observable_curve()))};
  fields.Require(transition.issued_on <= date, "issued_on",
                 "is after the transition; recognise the group without one");
  if (stated.has_spread_years()) {
    fields.RequirePresent(!transition.observable_curve.empty(), "observable_curve");
    if (stated.spread_years() < 3 || stated.spread_years() > 100) {
      fields.Refuse(
          "spread_years",
          fmt::format("is {}; the spread must be averaged over 3 to 100 years (IFRS 17.C13(b))",
                      stated.spread_years()));
    }
    transition.spread_years = static_cast<int>(stated.spread_years());
  }
  fields.Require(terms.account || !stated.has_account_balance(), "account_balance",
                 "needs an account; add one, or remove this");
  if (terms.account)
    transition.account_balance =
        fields.Estimate("account_balance", stated.has_account_balance(), stated.account_balance());
  if (!at_fair_value) {
    ParseModified(stated, terms, date, fields, transition);
    return transition;
  }
  const double most = static_cast<double>(Money::kLimit) / fields.currency().scale();
  transition.fair_value =
      fields.currency().scale() *
      fields.Number("fair_value", stated.has_fair_value(), stated.fair_value(), -most, most);
  const bool with_history = !stated.past().empty() || !stated.risk_release_pattern().empty() ||
                            stated.has_contracts_issued() || stated.has_contracts_in_force() ||
                            stated.has_underlying_items() || stated.has_past_charges();
  fields.Require(
      !with_history, "approach",
      "is FAIR_VALUE, which uses no history; remove the fields of MODIFIED_RETROSPECTIVE");
  return transition;
}

}  // namespace accrete
