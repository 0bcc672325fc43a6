#include "calculators/contracts/prospects.h"

#include <algorithm>
#include <utility>

#include "calculators/contracts/estimates/estimates.h"

namespace accrete {
namespace {

void AddAccountCash(const Group& group, const Estimates& estimates, Date after, Date through,
                    ExpectedCash& cash) {
  AccountRoll roll = estimates.Roll(group);
  roll.To(after);
  roll.TakeRecord();
  roll.To(through);
  AccountRoll::Record record = roll.TakeRecord();
  MergeInto(cash.claims, record.death_claims);
  cash.exits = std::move(record.exits);
  cash.surrender_charges = std::move(record.surrender_charges);
  for (size_t i = 0; const BeforeDecrements& series : estimates.expectation.unscaled()) {
    using enum FlowKind;
    const Flows& scaled = record.scaled[i++];
    const FlowKind kind = series.set.kind;
    if (kind == kPremium) MergeInto(cash.premiums, scaled);
    if (kind == kAcquisition) MergeInto(cash.acquisition_costs, scaled);
    if (kind == kExpense) MergeInto(cash.expenses, scaled);
    if (kind == kClaim) MergeInto(cash.claims, scaled);
    if (kind == kInvestmentComponent) MergeInto(cash.withdrawals, scaled);
  }
  if (const Date end = group.terms.coverage_end; end > after && end <= through)
    MergeInto(cash.withdrawals, Flows{{end, group.market.Time(end), roll.Payout()}});
}

// The day of the latest estimate of an accident year up to a day, which holds all claims up to
// then.
Date EstimatedThrough(const Group& group, int year, Date through) {
  Date latest = Date::Min();
  for (const auto& estimate : DatedIn(std::span(group.events.claims), Date::Min(), through))
    latest = estimate.accident_year == year ? estimate.date : latest;
  return latest;
}

// A series of an event, as later events have left it.
struct Stated {
  Series series;
  EventRef source;
};

Date DateIn(const Series& series, size_t place) {
  return series.start.PlusMonths(static_cast<int>(place) * series.step_months);
}

std::vector<Stated> SeriesAfter(const Dated<Recognition>& terms, const Changes& changes) {
  std::vector<Stated> all;
  const auto add = [&](std::span<const Series> estimates, EventRef source) {
    for (const Series& series : estimates) all.push_back({series, source});
  };
  add(terms.estimates, terms.event);
  for (const Dated<Reestimate>* change : changes) {
    if (const auto* tranche = std::get_if<Tranche>(change)) {
      add(tranche->estimates, change->event);
    } else if (const auto* update = std::get_if<EstimateUpdate>(change)) {
      std::erase_if(all,
                    [&](const Stated& old) { return Names(update->estimates, old.series.kind); });
      add(update->estimates, change->event);
    } else {
      const double left = 1 - std::get<Derecognition>(*change).share;
      for (auto& [series, source] : all) {
        for (size_t i = 0; i < series.amounts.size(); ++i)
          series.amounts[i] *= DateIn(series, i) > change->date ? left : 1;
      }
    }
  }
  return all;
}

// It keeps its start, with zeros, where a later one would step to other days.
void DropPast(Series& series, Date through) {
  size_t past = 0;
  while (past < series.amounts.size() && DateIn(series, past) <= through)
    series.amounts[past++] = 0;
  const Date next = DateIn(series, past);
  const auto ends_month = [](Date date) { return date == date.EndOfMonth(); };
  if (!ends_month(series.start) && ends_month(next)) return;
  series.amounts.erase(series.amounts.begin(),
                       series.amounts.begin() + static_cast<ptrdiff_t>(past));
  series.start = next;
}

}  // namespace

ExpectedCash CashExpected(const Group& group, const GroupState& state, Date after, Date through) {
  using enum FlowKind;
  // New estimates start only at the next close, whereas contracts join and leave on their own days.
  Estimates estimates = Estimates::After(group, state, through);
  estimates.expectation =
      group.Expecting(ChangesOfContracts(group.reestimates(), through, state.past_through));
  const ExpectedCashFlows& expected = estimates.expectation;
  ExpectedCash cash{.premiums = expected.PaidAtOnce(kPremium, after, through),
                    .acquisition_costs = expected.PaidAtOnce(kAcquisition, after, through),
                    .expenses = expected.PaidAtOnce(kExpense, after, through),
                    .claims = expected.PaidAtOnce(kClaim, after, through),
                    .withdrawals = expected.Withdrawals(after, through)};
  MergeInto(cash.claims, expected.PaidAtOnce(kNonPerformance, after, through));
  if (estimates.crediting) AddAccountCash(group, estimates, after, through, cash);
  for (const auto& [months, set] : expected.later()) {
    for (const Flow& flow : Between(set.flows, after, through)) {
      const int year = group.accident_years.YearOf(flow.date);
      if (flow.date <= EstimatedThrough(group, year, through)) continue;
      Outstanding& claims = cash.incurred[year];
      MergeInto(set.kind == kClaim ? claims.claims : claims.defaults,
                Flows{{flow.date.PlusMonths(months), flow.time, flow.amount}});
    }
  }
  return cash;
}

std::map<int, Outstanding> ClaimsOutstanding(const Group& group, const GroupState& state,
                                             Date through) {
  std::map<int, const Dated<ClaimsEstimate>*> latest;
  for (const auto& estimate : DatedIn(std::span(group.events.claims), Date::Min(), through))
    latest[estimate.accident_year] = &estimate;
  std::map<int, Outstanding> all;
  for (const auto& [year, estimate] : latest) {
    const auto measured = std::ranges::find(state.claims, year, &ClaimsYear::year);
    ClaimsCash since;
    if (measured != state.claims.end() && estimate->date <= state.past_through)
      since = measured->since_estimate;
    for (const DayCash& day :
         DatedIn(group.cash, std::max(estimate->date, state.past_through), through)) {
      if (day.accident_year == year) since.Add(day);
    }
    all[year] = LeftOf(*estimate, since, group.market);
  }
  return all;
}

StandingEstimates EstimatesStanding(const Group& group, const GroupState& state) {
  const Date today = state.past_through;
  const Estimates estimates = Estimates::After(group, state);
  const Changes& changes = estimates.expectation.changes();
  StandingEstimates standing;
  std::optional<InForce> contracts;
  if (estimates.crediting && group.terms.life() != nullptr)
    contracts = estimates.Roll(group).To(today).contracts;
  for (auto& [series, source] : SeriesAfter(group.terms, changes)) {
    DropPast(series, today);
    if (series.before_decrements) {
      const double left =
          contracts ? contracts->LeftSince(source, series.kind == FlowKind::kPremium) : 0;
      for (double& amount : series.amounts) amount *= left;
    }
    if (std::ranges::any_of(series.amounts, [](double amount) { return amount != 0; }))
      standing.series.push_back(std::move(series));
  }
  if (!contracts || contracts->sum_assured() <= 0) return standing;
  standing.decrements = group.terms.life()->decrements;
  for (const Dated<Reestimate>* change : changes) {
    const auto* update = std::get_if<EstimateUpdate>(change);
    if (update != nullptr && update->decrements) standing.decrements = update->decrements;
  }
  standing.decrements->sum_assured = contracts->sum_assured();
  return standing;
}

double UnitsProvided(const Group& group, Date from, Date through) {
  Changes changes = ChangesThrough(group.reestimates(), through);
  std::erase_if(changes, [&](const Dated<Reestimate>* change) {
    const auto* update = std::get_if<EstimateUpdate>(change);
    return update != nullptr && change->date >= from && !update->units_from;
  });
  return WithExpectedDecrements(group, group.Expecting(changes))
      .CoverageUnits(from.PlusDays(-1), through);
}

}  // namespace accrete
