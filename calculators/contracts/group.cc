#include "calculators/contracts/group.h"

#include <algorithm>

namespace accrete {
namespace {

// For a group that came in at the transition, it is estimated from an observable curve (C13).
Curve FirstCurve(const Dated<Recognition>& terms, const CurveId& curve, const Market& market) {
  if (!terms.transition || terms.transition->observable_curve.empty())
    return market.CurveOn(curve, terms.date);
  const Transition& transition = *terms.transition;
  Curve estimate = market.CurveOn(transition.observable_curve, transition.issued_on);
  if (transition.spread_years == 0) return estimate;
  const double weight = 1.0 / (transition.spread_years + 1);
  for (int year = 0; year <= transition.spread_years; ++year) {
    const auto as_at_issue = [&](const CurveId& id) {
      return Curve::FromSpotRates(
          market.Time(transition.issued_on),
          market.PublicationOn(id, terms.date.PlusMonths(-12 * year)).rates);
    };
    estimate = estimate.Mixed(1, as_at_issue(curve), weight)
                   .Mixed(1, as_at_issue(transition.observable_curve), -weight);
  }
  return estimate;
}

Group WithTranches(Group group, Date through, Date now) {
  const Dated<Recognition>& terms = group.terms;
  group.original = {group.Locked(terms.curve, through)};
  if (!terms.asset_dependent_curve.empty())
    group.original.dependent = group.Locked(terms.asset_dependent_curve, through);
  // The variable fee approach measures every change at current rates (IFRS 17.B113(a)).
  group.locked = group.Is(Model::kVariableFee) ? group.CurvesOn(now) : group.original;
  group.cover_start = terms.coverage_start;
  group.cover_end = terms.coverage_end;
  group.left_on = Date::Max();
  for (const Dated<Reestimate>& change : DatedIn(group.reestimates(), Date::Min(), through)) {
    if (const auto* tranche = std::get_if<Tranche>(&change)) {
      group.cover_start = std::min(group.cover_start, tranche->coverage_start);
      group.cover_end = std::max(group.last_day_of_cover(), tranche->coverage_end);
      group.left_on = Date::Max();
    }
    const auto* removal = std::get_if<Derecognition>(&change);
    if (removal != nullptr && removal->share == 1)
      group.left_on = std::min(group.left_on, change.date);
  }
  return group;
}

}  // namespace

Group Group::AsOf(Date date) const { return WithTranches(*this, date, date); }

Group Group::AtRecognition() const { return WithTranches(*this, Date::Min(), terms.date); }

ExpectedCashFlows Group::Expecting(const Changes& changes) const {
  constexpr size_t kKept = 4;
  const auto known = std::ranges::find(*recent, changes, &RecentCashFlows::value_type::first);
  if (known != recent->end()) return known->second;
  if (recent->size() == kKept) recent->erase(recent->begin());
  return recent->emplace_back(changes, ExpectedCashFlows(terms, changes, market)).second;
}

Curves Group::CurvesOn(Date date) const {
  Curves curves{market.CurveOn(terms.curve, date)};
  if (!terms.asset_dependent_curve.empty())
    curves.dependent = market.CurveOn(terms.asset_dependent_curve, date);
  return curves;
}

std::vector<DatedTranche> Group::TranchesIn(Date after, Date through) const {
  std::vector<DatedTranche> tranches;
  for (const Dated<Reestimate>& change : DatedIn(reestimates(), after, through)) {
    if (const auto* tranche = std::get_if<Tranche>(&change))
      tranches.push_back({change.date, change.event, tranche->estimates, tranche->coverage_start,
                          tranche->coverage_end});
  }
  return tranches;
}

Curve Group::Locked(const CurveId& curve, Date through) const {
  Curve average = FirstCurve(terms, curve, market);
  double premiums = std::max(0.0, terms.Premiums());
  for (const DatedTranche& tranche : TranchesIn(Date::Min(), through)) {
    const double added = PremiumsOf(tranche.estimates);
    premiums += added;
    average =
        average.Mixed(1 - added / premiums, market.CurveOn(curve, tranche.date), added / premiums);
  }
  return average;
}

CreditingEvents Group::CreditingThrough(Date date) const {
  return {DatedIn(declarations(), Date::Min(), date),
          DatedIn(std::span(events.terms_changes), Date::Min(), date)};
}

Discounting Group::On(const Presentation& presentation, Valuation chosen) const {
  return presentation.book_yield ? Discounting(BookYield(*pool_source, chosen, terms.curve))
                                 : Discounting(presentation.curves);
}

}  // namespace accrete
