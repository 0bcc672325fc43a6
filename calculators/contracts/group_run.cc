#include "calculators/contracts/group_run.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "calculators/chart.h"
#include "calculators/contracts/measure.h"
#include "ledger/packing.h"

namespace accrete {
namespace {

std::string SubjectOf(const GroupId& group) { return "group " + group.text(); }

const CurveId* MissingCurve(const Dated<Recognition>& terms, const Market& market) {
  for (const CurveId* curve : {&terms.curve, &terms.csm_curve}) {
    if (!curve->empty() && market.Latest(*curve, terms.date) == nullptr) return curve;
  }
  return nullptr;
}

template <typename T>
std::span<const T> Since(const std::vector<T>& list, Date date) {
  return DatedIn(std::span(list), date.PlusDays(-1), Date::Max());
}

// Events that the group, as `terms` define it, cannot take. `terms` is null if it is not
// recognised.
std::vector<Wait> Misfits(const GroupEvents& events, const Dated<Recognition>* terms,
                          const Dated<Recognition>* tried, const Market& market) {
  std::vector<Wait> waits;
  const auto wait = [&](const auto& item, std::string reason) {
    waits.push_back({item.event, item.date, SubjectOf(events.group), std::move(reason)});
  };
  for (const Dated<Recognition>& other : events.recognitions) {
    if (&other == tried) continue;
    if (const CurveId* curve = MissingCurve(other, market)) {
      wait(other, fmt::format("curve {} is not published on or before {}; send curve_published",
                              curve->text(), other.date.ToString()));
    } else {
      wait(other, "the group has an earlier recognition; reverse one of the two");
    }
  }
  const auto fits = [&](const auto& item) {
    if (terms != nullptr && item.date >= terms->date) return true;
    wait(item, NotRecognisedOn(item.date));
    return false;
  };
  for (const auto& reestimate : events.reestimates) fits(reestimate);
  for (const auto& declaration : events.declarations) {
    if (fits(declaration) && !terms->account) {
      wait(declaration, "the group has no account to credit; reverse this declaration");
    }
  }
  return waits;
}

// Adds up the cash from the last measurement to `through`. Payments clear an unpaid balance first.
DayCash CollectCash(const Group& group, Date through, GroupState& state, Outcome& outcome) {
  DayCash total;
  for (DayCash day : DatedIn(group.cash, state.past_through, through)) {
    const Money settled = std::clamp(day.investment_components, Money(), state.unpaid);
    state.unpaid -= settled;
    day.investment_components -= settled;
    outcome.Post(steps::kPayoutSettled.On(day.date, state.unpaid_since, group.terms.dimensions()),
                 Lines().Debit(chart::kIncurredClaims, settled).RemainderTo(chart::kCashFlows));
    total += day;
  }
  return total;
}

void RunCloses(const Group& group, GroupState state, const RunContext& context,
               std::vector<Period>& periods) {
  for (const Close& close : context.closes) {
    if (close.date <= state.past_through) continue;
    Outcome& so_far = periods.back().outcome;
    GroupState next = state;
    Outcome outcome;
    try {
      const DayCash actual = CollectCash(group, close.date, next, outcome);
      CloseGroup(group, close, actual, next, context.working, outcome);
    } catch (const BadInput& cannot) {
      so_far.waits.push_back(
          {close.event, close.date, SubjectOf(group.terms.group), cannot.what()});
      continue;
    }
    state = std::move(next);
    // A close on the day of recognition replaces that day's first measurement.
    std::erase_if(so_far.measurements, [&](const Measurement& m) { return m.date == close.date; });
    so_far.Append(std::move(outcome));
    periods.back().end = close.date;
    periods.back().state = Pack(state);
    periods.emplace_back();
  }
  CollectCash(group, Date::Max(), state, periods.back().outcome);
}

}  // namespace

std::string NotRecognisedOn(Date date) {
  return fmt::format("the group is not recognised on or before {}; send group_recognised",
                     date.ToString());
}

const Dated<Recognition>* DefiningRecognition(const GroupEvents& events, const Market& market) {
  for (const Dated<Recognition>& terms : events.recognitions) {
    if (MissingCurve(terms, market) == nullptr) return &terms;
  }
  return nullptr;
}

Flows NetFlowsOf(std::span<const GroupEvents> groups, Valuation valuation, const Market& market) {
  Flows flows;
  const Date known_through = valuation.closing ? valuation.date : valuation.date.PlusDays(-1);
  for (const GroupEvents& events : groups) {
    const Dated<Recognition>* terms = DefiningRecognition(events, market);
    if (terms == nullptr || terms->date > valuation.date) continue;
    const Expectation expectation(*terms, Since(events.reestimates, terms->date), known_through,
                                  market);
    std::ranges::copy(expectation.NetInflows(valuation.date), std::back_inserter(flows));
  }
  return Merged(std::move(flows));
}

GroupRun RunGroup(const GroupEvents& events, std::span<const DayCash> cash,
                  const std::function<const Pool&(const PoolId&)>& pool,
                  const RunContext& context) {
  GroupRun run{.periods = std::vector<Period>(1)};
  const Dated<Recognition>* terms = DefiningRecognition(events, context.market);
  if (terms != nullptr) {
    const Group group{
        .terms = *terms,
        .declarations = Since(events.declarations, terms->date),
        .reestimates = Since(events.reestimates, terms->date),
        .cash = DatedIn(cash, terms->date.PlusDays(-1), Date::Max()),
        .market = context.market,
        .pool = terms->DependsOnPool() ? &pool(terms->pool) : nullptr,
        .locked = context.market.CurveOn(terms->curve, terms->date),
    };
    std::optional<GroupState> state;
    Outcome& first = run.periods.front().outcome;
    try {
      state = context.restart != nullptr ? Unpack<GroupState>(context.restart->state)
                                         : Recognise(group, context.working, first);
    } catch (const BadInput& cannot) {
      first = {.waits = {{terms->event, terms->date, SubjectOf(events.group), cannot.what()}}};
    }
    run.recognised = state.has_value();
    if (state) RunCloses(group, std::move(*state), context, run.periods);
  }
  for (const Wait& wait :
       Misfits(events, run.recognised ? terms : nullptr, terms, context.market)) {
    FileWait(wait, context, run.periods);
  }
  return run;
}

}  // namespace accrete
