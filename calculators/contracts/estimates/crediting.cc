#include "calculators/contracts/estimates/crediting.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "calculators/math/elementary.h"

namespace accrete {
namespace {

// The rate from each date on.
using RateSteps = std::map<Date, double>;

void Override(RateSteps& steps, const RateSpan& span, Date start, Date end) {
  const Date from = std::max(span.from, start);
  const Date until = std::min(span.until, end);
  if (from >= until) return;
  const double resumed = std::prev(steps.upper_bound(until))->second;
  steps.erase(steps.lower_bound(from), steps.lower_bound(until));
  steps[from] = span.rate;
  steps[until] = resumed;
}

std::vector<double> MeanRates(const AccountTerms& account, std::span<const FormulaPath> formula) {
  std::vector<double> mean(formula.front().rates.size());
  for (const FormulaPath& path : formula) {
    for (size_t year = 0; year < mean.size(); ++year) {
      mean[year] += path.probability * std::max(path.rates[year], account.guarantee.value_or(-1));
    }
  }
  return mean;
}

}  // namespace

Crediting::Crediting(const Dated<Recognition>& terms, std::span<const FormulaPath> formula,
                     std::span<const Dated<Declaration>> declarations, const Market& market)
    : mean(terms, MeanRates(*terms.account, formula), declarations, market) {
  for (const FormulaPath& path : formula) {
    scenarios.push_back(
        {path.probability, path.tilt,
         formula.size() == 1 ? mean : RatePath(terms, path.rates, declarations, market)});
  }
}

RatePath::RatePath(const Dated<Recognition>& terms, std::span<const double> formula_rates,
                   std::span<const Dated<Declaration>> declarations, const Market& market) {
  const Date start = terms.date;
  const Date end = terms.coverage_end;
  // An account without a formula earns its guarantee wherever no rate is declared.
  constexpr double kNone = -std::numeric_limits<double>::infinity();
  RateSteps steps = {{start, kNone}};
  int months = 0;
  for (const double rate : formula_rates) {
    steps[start.PlusMonths(months)] = rate;
    months += 12;
  }
  steps[end] = 0;
  for (const RateSpan& span : terms.account->rates) Override(steps, span, start, end);
  for (const Declaration& declaration : declarations) {
    for (const RateSpan& span : declaration.rates) Override(steps, span, start, end);
  }

  const double origin = market.Time(start);
  std::vector<Curve::Knot> knots;
  double log_factor = 0;
  for (auto step = steps.begin(); step->first < end; ++step) {
    double rate = std::max(step->second, terms.account->guarantee.value_or(kNone));
    // Only the last day of a month can be left without a rate. It continues the one before.
    if (rate == kNone) rate = pieces_.empty() ? 0 : pieces_.back().rate;
    const double from = market.Time(step->first);
    const double until = market.Time(std::next(step)->first);
    if (until == from) continue;
    pieces_.push_back({step->first, from, rate});
    log_factor -= (until - from) * Log(1 + rate);
    knots.push_back({until - origin, log_factor});
  }
  // The end of cover is no change of rate.
  pieces_.push_back({end, market.Time(end), pieces_.empty() ? 0 : pieces_.back().rate});
  knots.push_back({market.Time(end) - origin + 1, log_factor});
  discount_ = Curve(origin, std::move(knots));
}

double RatePath::RateAt(double time) const {
  const auto next = std::partition_point(pieces_.begin() + 1, pieces_.end(),
                                         [&](const Piece& piece) { return piece.time <= time; });
  return (next - 1)->rate;
}

double RatePath::HighestFrom(double time) const {
  double highest = RateAt(time);
  for (const Piece& piece : pieces_) {
    if (piece.time > time) highest = std::max(highest, piece.rate);
  }
  return highest;
}

double RatePath::LargestMove(const RatePath& other) const {
  double largest = 0;
  for (const auto* pieces : {&pieces_, &other.pieces_}) {
    for (const Piece& piece : *pieces) {
      largest = std::max(largest, std::abs(RateAt(piece.time) - other.RateAt(piece.time)));
    }
  }
  return largest;
}

void RatePath::Explain(const Recorder& recorder) const {
  if (!recorder.wanted()) return;
  for (size_t i = 0; i + 1 < pieces_.size(); ++i) {
    if (i > 0 && std::abs(pieces_[i].rate - pieces_[i - 1].rate) < 1e-12) continue;
    recorder.Number("Crediting rate from " + pieces_[i].from.ToString(), pieces_[i].rate);
  }
}

}  // namespace accrete
