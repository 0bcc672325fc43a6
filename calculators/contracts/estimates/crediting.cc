#include "calculators/contracts/estimates/crediting.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "calculators/investments/pool_history.h"
#include "calculators/math/elementary.h"

namespace accrete {
namespace {

constexpr double kLowestRate = -0.99;
constexpr double kAlmostAll = -1 + 1e-15;

// The declared rate from each date on, if there is one.
using RateSteps = std::map<Date, std::optional<double>>;

RateSteps DeclaredRates(const Dated<Recognition>& terms,
                        std::span<const Dated<Declaration>> declarations) {
  RateSteps steps = {{terms.date, std::nullopt}};
  const auto declare = [&](const RateSpan& span) {
    const Date from = std::max(span.from, terms.date);
    const Date until = std::min(span.until, terms.coverage_end);
    if (from >= until) return;
    const std::optional<double> resumed = std::prev(steps.upper_bound(until))->second;
    steps.erase(steps.lower_bound(from), steps.lower_bound(until));
    steps[from] = span.rate;
    steps[until] = resumed;
  };
  std::ranges::for_each(terms.account->rates, declare);
  for (const Declaration& declaration : declarations)
    std::ranges::for_each(declaration.rates, declare);
  return steps;
}

// The amount at a day and its time, in a straight line between `points`, which begin after `first`.
double Interpolated(const Flow& first, std::span<const Flow> points, Date date, double time) {
  const auto right = std::ranges::upper_bound(points, date, {}, &Flow::date);
  const Flow& left = right == points.begin() ? first : *(right - 1);
  if (right == points.end() || time <= left.time) return left.amount;
  return left.amount +
         (right->amount - left.amount) * (time - left.time) / (right->time - left.time);
}

// What the formula credits in one year of cover, within its guarantee and its cap.
class FormulaYear {
 public:
  FormulaYear(const YearTerms& terms, std::span<const FormulaPath> formula, size_t year, Flow start,
              Flow end, Accrual accrual)
      : terms_(terms), formula_(formula), start_(start), end_(end) {
    if (!terms.participation || formula.empty()) return;
    const double years = end.time - start.time;
    if (accrual == Accrual::kYearly) {
      rate_ = Mean([&](const FormulaPath& path) { return YearlyRate(path.log_returns[year]); });
    } else if (years > 0) {
      const double unit = Mean(
          [&](const FormulaPath& path) { return Unit(path.log_returns[year] * years, years); });
      rate_ = Exp(Log(unit) / years) - 1;
    }
  }

  [[nodiscard]] std::optional<double> rate() const { return rate_; }
  // Those on which a unit has a price.
  [[nodiscard]] std::span<const Flow> days() const {
    return formula_.empty() ? std::span<const Flow>() : DaysOf(formula_.front());
  }
  // The log of a unit's growth since the year began.
  [[nodiscard]] double LogUnit(const Flow& day) const {
    return Log(Mean([&](const FormulaPath& path) {
      return Unit(Interpolated(start_, DaysOf(path), day.date, day.time), day.time - start_.time);
    }));
  }

 private:
  [[nodiscard]] std::span<const Flow> DaysOf(const FormulaPath& path) const {
    return Between(path.days, start_.date, end_.date);
  }

  template <typename Of>
  [[nodiscard]] double Mean(Of of) const {
    if (formula_.size() == 1) return of(formula_.front());
    double mean = 0;
    for (const FormulaPath& path : formula_) mean += path.probability * of(path);
    return mean;
  }

  [[nodiscard]] double YearlyRate(double log_return) const {
    const double annual = Exp(log_return) - 1;
    const double rate = *terms_.participation * annual - terms_.spread;
    // A small fall in a short part-year is lower still, once it is annualised.
    const double lowest = std::clamp(annual, kAlmostAll, kLowestRate);
    return std::max(terms_.guarantee.value_or(lowest), std::min(rate, terms_.cap.value_or(rate)));
  }

  [[nodiscard]] double Unit(double log_growth, double years) const {
    const auto compounded = [&](double rate) { return Exp(years * Log(1 + rate)); };
    double unit = 1 + *terms_.participation * (Exp(log_growth) - 1) - terms_.spread * years;
    if (terms_.cap) unit = std::min(unit, compounded(*terms_.cap));
    return std::max(unit, terms_.guarantee ? compounded(*terms_.guarantee) : kLeastGrowth);
  }

  const YearTerms& terms_;
  std::span<const FormulaPath> formula_;
  Flow start_;
  Flow end_;
  std::optional<double> rate_;
};

// Of the days of one instant the last counts.
Curve DiscountOf(const Flows& growth) {
  const double origin = growth.front().time;
  std::vector<Curve::Knot> knots;
  for (const Flow& day : growth) {
    if (!knots.empty() && knots.back().term == day.time - origin) knots.pop_back();
    if (day.time > origin) knots.push_back({day.time - origin, -day.amount});
  }
  knots.push_back({growth.back().time - origin + 1, -growth.back().amount});
  return {origin, std::move(knots)};
}

}  // namespace

YearTerms YearTerms::From(Date start, const AccountTerms& account,
                          std::span<const Dated<TermsChange>> changes) {
  YearTerms terms{account.participation, account.spread, account.guarantee, account.cap};
  for (const Dated<TermsChange>& change : changes) {
    if (change.date > start) break;
    if (change.participation) terms.participation = change.participation;
    terms.spread = change.spread.value_or(terms.spread);
    if (change.guarantee) terms.guarantee = change.guarantee;
    if (change.cap) terms.cap = change.cap;
  }
  return terms;
}

Crediting::Crediting(const Dated<Recognition>& terms, std::span<const FormulaPath> formula,
                     const CreditingEvents& events, const Market& market)
    : mean(terms, formula, events, market) {
  for (const FormulaPath& path : formula) {
    scenarios.push_back({path.probability, path.tilt,
                         formula.size() == 1 ? mean : RatePath(terms, {&path, 1}, events, market)});
  }
}

RatePath::RatePath(const Dated<Recognition>& terms, std::span<const FormulaPath> formula,
                   const CreditingEvents& events, const Market& market) {
  const RateSteps declared = DeclaredRates(terms, events.declarations);
  const auto day = [&](Date date) { return Flow{date, market.Time(date), 0}; };
  growth_ = {day(terms.date)};
  for (size_t year = 0; growth_.back().date < terms.coverage_end; ++year) {
    const Flow start{growth_.back().date, growth_.back().time, 0};
    const Flow end = day(Anniversary(terms, year + 1));
    const YearTerms own = YearTerms::From(start.date, *terms.account, events.terms_changes);
    const FormulaYear credited(own, formula, year, start, end, terms.account->accrual);
    while (growth_.back().date < end.date) {
      const Flow from = growth_.back();
      const auto next = declared.upper_bound(from.date);
      const std::optional<double> stated = std::prev(next)->second;
      Flow to = next != declared.end() && next->first < end.date ? day(next->first) : end;
      // Only the last day of a month can be left without any rate. It continues the one before.
      double rate = stated.value_or(credited.rate().value_or(
          own.guarantee.value_or(pieces_.empty() ? 0 : pieces_.back().rate)));
      rate = std::max(rate, own.guarantee.value_or(rate));
      if (to.time > from.time)
        pieces_.push_back({from.date, rate, own.guarantee && rate <= *own.guarantee + 1e-12,
                           !stated && own.cap && rate >= *own.cap - 1e-12});
      if (stated || credited.days().empty()) {
        growth_.push_back({to.date, to.time, from.amount + (to.time - from.time) * Log(1 + rate)});
        continue;
      }
      const double before = from.amount - credited.LogUnit(from);
      for (const Flow& priced : Between(credited.days(), from.date, to.date.PlusDays(-1)))
        growth_.push_back({priced.date, priced.time, before + credited.LogUnit(priced)});
      growth_.push_back({to.date, to.time, before + credited.LogUnit(to)});
    }
  }
  if (pieces_.empty()) pieces_.push_back({terms.date, 0, terms.account->guarantee.has_value()});
  discount_ = DiscountOf(growth_);
}

double RatePath::LogGrowthTo(Date date, double time) const {
  return Interpolated(growth_.front(), growth_, date, time);
}

// The end of cover is no change of rate.
const RatePath::Piece& RatePath::PieceOn(Date date) const {
  return *(std::ranges::upper_bound(pieces_.begin() + 1, pieces_.end(), date, {}, &Piece::from) -
           1);
}

bool RatePath::LeavesGuaranteeAfter(Date date) const {
  return !std::all_of(&PieceOn(date.PlusDays(1)), pieces_.data() + pieces_.size(),
                      [](const Piece& piece) { return piece.guaranteed; });
}

bool RatePath::LeavesBoundsAfter(Date date) const {
  return !std::all_of(&PieceOn(date.PlusDays(1)), pieces_.data() + pieces_.size(),
                      [](const Piece& piece) { return piece.guaranteed || piece.capped; });
}

double RatePath::LargestMove(const RatePath& other) const {
  double largest = 0;
  for (const auto* pieces : {&pieces_, &other.pieces_}) {
    for (const Piece& piece : *pieces) {
      // A month's last day is the instant of the next, on which the other's piece may begin.
      const Date day = piece.from.PlusDays(piece.from == piece.from.EndOfMonth() ? 1 : 0);
      largest = std::max(largest, std::abs(RateOn(day) - other.RateOn(day)));
    }
  }
  return largest;
}

void RatePath::Explain(const Recorder& recorder) const {
  if (!recorder.wanted()) return;
  for (size_t i = 0; i < pieces_.size(); ++i) {
    if (i > 0 && std::abs(pieces_[i].rate - pieces_[i - 1].rate) < 1e-12) continue;
    recorder.Number("Crediting rate from " + pieces_[i].from.ToString(), pieces_[i].rate);
  }
}

}  // namespace accrete
