#include "calculators/contracts/estimates/formula.h"

#include <algorithm>

#include "calculators/investments/money_weighted.h"
#include "calculators/math/elementary.h"

namespace accrete {
namespace {

class Formula {
 public:
  Formula(const Group& group, Valuation valuation, const GroupState* known, Date settled)
      : group_(group),
        terms_(group.terms),
        account_(*terms_.account),
        market_(group.market),
        valuation_(valuation),
        today_(valuation.date),
        now_(market_.Time(today_)),
        known_(known),
        settled_(settled),
        // At fair value the pool earns the curve that discounts the payout (IFRS 17.B74(b)).
        curve_(account_.basis == PoolBasis::kFairValue && !terms_.asset_dependent_curve.empty()
                   ? terms_.asset_dependent_curve
                   : terms_.curve),
        forwards_(market_.CurveOn(curve_, today_)) {}

  // Without a scenario the return is projected.
  [[nodiscard]] FormulaPath PathOf(const Scenario* scenario) const {
    const auto years_before = static_cast<size_t>(MonthsBeforeFirstDay(terms_) / 12);
    FormulaPath path;
    Year year{.until = terms_.date};
    for (size_t i = 0; year.until < terms_.coverage_end; ++i) {
      year = {year.until, Anniversary(terms_, i + 1)};
      if (scenario != nullptr) year.assumed = Log(1 + InYear(scenario->returns, years_before + i));
      const bool actual = account_.accrual == Accrual::kActual;
      const bool ended = known_ != nullptr && year.until <= known_->past_through;
      if (actual && (!ended || year.until > settled_)) AddDays(year, path.days);
      const double years = market_.Time(year.until) - market_.Time(year.from);
      if (ended) {
        path.log_returns.push_back(known_->formula.front().log_returns[i]);
      } else if (years == 0) {
        path.log_returns.push_back(0);
      } else {
        path.log_returns.push_back(actual ? path.days.back().amount / years
                                          : LogReturn(year, years));
      }
    }
    if (scenario == nullptr) return path;
    path.probability = scenario->probability;
    path.tilt = Tilt(scenario->curve);
    return path;
  }

 private:
  // From the end of one day to the end of another.
  struct Year {
    Date from;
    Date until;
    // The log of a scenario's annual return, in place of the projection.
    std::optional<double> assumed;
  };

  // Until the pool has had a lot, the assets are taken to be kept elsewhere.
  [[nodiscard]] bool FollowsPool(Date until) const {
    return account_.index.empty() && group_.pool().HasHadLotsBy(std::min(until, today_));
  }
  [[nodiscard]] const PoolOutlook& Outlook() const {
    if (outlook_ == nullptr) outlook_ = &group_.pool().Outlook(valuation_, curve_, account_.basis);
    return *outlook_;
  }

  // These two are logs of time-weighted growth within a year.
  [[nodiscard]] double Past(const Year& year, Date from, Date to) const {
    if (from >= to) return 0;
    if (FollowsPool(year.until))
      return group_.pool().history().LogGrowth(from, to, account_.basis, curve_);
    if (account_.index.empty()) {
      return LogGrowthAtForwardRates(market_, curve_, year.from, to) -
             LogGrowthAtForwardRates(market_, curve_, year.from, from);
    }
    return Log(market_.LevelOn(account_.index, to).level /
               market_.LevelOn(account_.index, from).level);
  }
  // An index is expected to earn the forward rates, which is all that the market implies of it.
  [[nodiscard]] double Projected(const Year& year, Date to) const {
    if (to <= today_) return 0;
    const double start = market_.Time(std::max(year.from, today_));
    const double end = market_.Time(to);
    if (year.assumed) return (end - start) * *year.assumed;
    return FollowsPool(year.until) ? Outlook().LogGrowth(end) - Outlook().LogGrowth(start)
                                   : forwards_.LogFactor(start) - forwards_.LogFactor(end);
  }

  [[nodiscard]] double LogReturn(const Year& year, double years) const {
    if (FollowsPool(year.until)) {
      if (year.from > today_) {
        return year.assumed
                   ? *year.assumed
                   : Outlook().LogReturn(market_.Time(year.from), market_.Time(year.until));
      }
      if (const std::optional<double> rate = MoneyWeightedSinceStart(year)) return *rate;
    }
    return (Past(year, year.from, std::min(year.until, today_)) + Projected(year, year.until)) /
           years;
  }

  [[nodiscard]] std::optional<double> MoneyWeightedSinceStart(const Year& year) const {
    const PoolHistory& history = group_.pool().history();
    const Date last = std::min(year.until, today_);
    const double end = market_.Time(year.until);
    Flows paid_in = {
        {year.from, market_.Time(year.from), history.ValueOn(year.from, account_.basis)}};
    std::ranges::copy(history.MoneyMoved(account_.basis, year.from, last),
                      std::back_inserter(paid_in));
    if (year.until <= today_ || year.assumed) {
      return MoneyWeightedLogRate(
          paid_in, end, history.ValueOn(last, account_.basis) * Exp(Projected(year, year.until)));
    }
    std::ranges::copy(Outlook().MoneyMovedThrough(end), std::back_inserter(paid_in));
    return MoneyWeightedLogRate(paid_in, end, Outlook().ValueAt(end));
  }

  // A unit needs its price on each past day on which the account moves or a declared rate begins or
  // ends. Month by month is enough for the days to come.
  [[nodiscard]] std::vector<Date> DaysToPrice(const Year& year) const {
    std::vector<Date> days = {today_, year.until};
    const Date last = std::min(year.until, today_);
    for (const DayCash& day : DatedIn(group_.cash, year.from, last)) days.push_back(day.date);
    const auto add_edges = [&](std::span<const RateSpan> spans) {
      for (const RateSpan& span : spans) days.insert(days.end(), {span.from, span.until});
    };
    add_edges(account_.rates);
    for (const Declaration& declaration : DatedIn(group_.declarations(), Date::Min(), today_))
      add_edges(declaration.rates);
    const int first_month = 12 * (year.from.civil().year - terms_.date.civil().year);
    for (int month = first_month; month < first_month + 12; ++month) {
      const Date day = MonthEnd(terms_, month);
      if (day > today_ || terms_.life() != nullptr) days.push_back(day);
    }
    std::erase_if(days, [&](Date day) { return day <= year.from || day > year.until; });
    std::ranges::sort(days);
    days.erase(std::unique(days.begin(), days.end()), days.end());
    return days;
  }

  void AddDays(const Year& year, Flows& days) const {
    // A pool's first lot changes what the year has earned so far.
    std::span<const Flow> known;
    if (known_ != nullptr && FollowsPool(year.until) == FollowsPool(known_->past_through))
      known = Between(known_->formula.front().days, year.from, known_->past_through);
    Flow past{year.from, 0, 0};
    for (const Date day : DaysToPrice(year)) {
      if (day <= today_) {
        const std::span<const Flow> same = Between(known, day.PlusDays(-1), day);
        past = {day, 0, same.empty() ? past.amount + Past(year, past.date, day) : same[0].amount};
      }
      days.push_back({day, market_.Time(day), past.amount + Projected(year, day)});
    }
  }

  [[nodiscard]] double Tilt(const CurveId& own) const {
    if (own.empty() || today_ >= terms_.coverage_end) return 1;
    const double end = market_.Time(terms_.coverage_end);
    return market_.CurveOn(own, today_).Factor(now_, end) /
           group_.CurvesOn(today_).For(true).Factor(now_, end);
  }

  const Group& group_;
  const Dated<Recognition>& terms_;
  const AccountTerms& account_;
  const Market& market_;
  Valuation valuation_;
  Date today_;
  double now_;
  const GroupState* known_;
  Date settled_;
  CurveId curve_;
  Curve forwards_;
  // Once it has been needed.
  mutable const PoolOutlook* outlook_ = nullptr;
};

}  // namespace

std::vector<FormulaPath> ProjectFormula(const Group& group, Valuation valuation,
                                        const GroupState* known, Date settled) {
  const AccountTerms& account = *group.terms.account;
  if (!account.participation) return {FormulaPath()};
  const Formula formula(group, valuation, known, settled);
  const ScenarioUpdate* update = LatestOn(group.events.scenario_updates, valuation.past_through());
  const std::vector<Scenario>& scenarios =
      update != nullptr ? update->scenarios : account.scenarios;
  if (scenarios.empty()) return {formula.PathOf(nullptr)};
  std::vector<FormulaPath> paths;
  paths.reserve(scenarios.size());
  for (const Scenario& scenario : scenarios) paths.push_back(formula.PathOf(&scenario));
  return paths;
}

}  // namespace accrete
