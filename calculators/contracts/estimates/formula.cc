#include "calculators/contracts/estimates/formula.h"

#include <algorithm>

#include "calculators/math/elementary.h"

namespace accrete {
namespace {

constexpr double kLowestRate = -0.99;

class Formula {
 public:
  Formula(const Group& group, Valuation valuation, const GroupState* known, Pool::Flowing flowing)
      : group_(group),
        terms_(group.terms),
        account_(*terms_.account),
        market_(group.market),
        valuation_(valuation),
        known_(known),
        flowing_(flowing) {}

  // Without a scenario the return is projected.
  [[nodiscard]] std::vector<double> Rates(const Scenario* scenario) const {
    const auto years_before = static_cast<size_t>(MonthsBeforeFirstDay(terms_) / 12);
    std::vector<double> rates;
    for (int year = 0; terms_.date.PlusMonths(12 * year) < terms_.coverage_end; ++year) {
      const Date from = terms_.date.PlusMonths(12 * year);
      const Date anniversary = terms_.date.PlusMonths(12 * (year + 1));
      const Date until = std::min(anniversary, terms_.coverage_end);
      if (known_ != nullptr && until <= known_->past_through) {
        rates.push_back(known_->formula.front().rates[rates.size()]);
        continue;
      }
      double log_growth = Past(from, std::min(until, valuation_.date));
      if (until > valuation_.date) {
        const double start = market_.Time(std::max(from, valuation_.date));
        log_growth += scenario != nullptr
                          ? (market_.Time(until) - start) *
                                Log(1 + InYear(scenario->returns, years_before + rates.size()))
                          : Projected(start, market_.Time(until));
      }
      const double years = market_.Time(until) - market_.Time(from);
      if (until < anniversary && years > 0) log_growth /= years;
      const double rate = *account_.participation * (Exp(log_growth) - 1) - account_.spread;
      rates.push_back(std::max(kLowestRate, std::min(rate, account_.cap.value_or(rate))));
    }
    return rates;
  }

  [[nodiscard]] double Tilt(const CurveId& own) const {
    if (own.empty() || valuation_.date >= terms_.coverage_end) return 1;
    const double now = market_.Time(valuation_.date);
    const double end = market_.Time(terms_.coverage_end);
    return market_.CurveOn(own, valuation_.date).Factor(now, end) /
           group_.CurvesOn(valuation_.date).For(true).Factor(now, end);
  }

 private:
  [[nodiscard]] double Past(Date from, Date to) const {
    if (from >= to) return 0;
    if (account_.index.empty()) return group_.pool->PastLogGrowth(from, to, terms_.curve);
    return Log(market_.LevelOn(account_.index, to).level /
               market_.LevelOn(account_.index, from).level);
  }

  // An index is expected to earn the forward rates, which is all that the market implies of it.
  [[nodiscard]] double Projected(double from, double to) const {
    if (!account_.index.empty()) {
      const Curve forwards = market_.CurveOn(terms_.curve, valuation_.date);
      return forwards.LogFactor(from) - forwards.LogFactor(to);
    }
    const PoolOutlook& outlook =
        group_.pool->Outlook(valuation_, terms_.curve, PoolBasis::kAmortisedCost, flowing_);
    return outlook.LogGrowth(to) - outlook.LogGrowth(from);
  }

  const Group& group_;
  const Dated<Recognition>& terms_;
  const AccountTerms& account_;
  const Market& market_;
  Valuation valuation_;
  const GroupState* known_;
  Pool::Flowing flowing_;
};

}  // namespace

std::vector<FormulaPath> ProjectFormula(const Group& group, Valuation valuation,
                                        const GroupState* known, Pool::Flowing flowing) {
  const AccountTerms& account = *group.terms.account;
  if (!account.participation) return {FormulaPath()};
  const Formula formula(group, valuation, known, flowing);
  const ScenarioUpdate* update = LatestOn(group.events.scenario_updates, valuation.past_through());
  const std::vector<Scenario>& scenarios =
      update != nullptr ? update->scenarios : account.scenarios;
  if (scenarios.empty()) return {{.rates = formula.Rates(nullptr)}};
  std::vector<FormulaPath> paths;
  paths.reserve(scenarios.size());
  for (const Scenario& scenario : scenarios)
    paths.push_back({scenario.probability, formula.Rates(&scenario), formula.Tilt(scenario.curve)});
  return paths;
}

}  // namespace accrete
