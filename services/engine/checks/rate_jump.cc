// An exchange rate that is upside down, and a rate or an index that is in other units.
#include <fmt/core.h>

#include <cmath>

#include "calculators/math/elementary.h"
#include "services/engine/checks/publications.h"

namespace accrete {
namespace {

// How far the log of a rate may wander between two days.
double DriftBetween(const Published& earlier, const Published& later) {
  return 0.15 * std::sqrt((later.at.date.days() - earlier.at.date.days()) / 365.0);
}

bool IsInverse(const Published& earlier, const Published& later) {
  const double move = std::abs(Log(later.level / earlier.level));
  return move > 0.03 + DriftBetween(earlier, later) &&
         std::abs(Log(later.level * earlier.level)) < move / 3;
}

bool LevelsAgree(const Published& earlier, const Published& later) {
  return std::abs(Log(later.level / earlier.level)) <= Log(2) + DriftBetween(earlier, later);
}

bool RatesAgree(const Published& earlier, const Published& later) {
  return LevelsAgree(earlier, later) && !IsInverse(earlier, later);
}

void CheckLevels(const Inspection& in, const Subject& market, DaySpan days, Findings& findings) {
  const bool exchange = market.kind == Subject::Kind::kExchangeRate;
  if (!exchange && market.kind != Subject::Kind::kIndex) return;
  const auto level_of = [&](const v1::Event& event) {
    return exchange ? event.exchange_rate_published().rate() : event.index_published().level();
  };
  const auto doubt = [&](const Published& now, const std::optional<Published>& usual) {
    if (!usual) return;
    const std::string before = fmt::format("{:.6g} of {}", usual->level, usual->at.date.ToString());
    findings.push_back(
        {Named(market), now.at.date, now.at.event,
         exchange && IsInverse(*usual, now)
             ? fmt::format(
                   "the rate {:.6g} is about 1 over the {}, so one of them may be inverted. A rate "
                   "is in {} for one {}. Send the wrong one again, or load it with --invert rate",
                   now.level, before, in.terms.currency.code(), market.name)
             : fmt::format("{:.6g} is {:.3g} times the {}. One of them may be {}on another base. "
                           "If so, send it again",
                           now.level, now.level / usual->level, before,
                           exchange ? "inverted, for 100 units, or " : "")});
  };
  ComparePublications(in, market, days, {level_of, exchange ? RatesAgree : LevelsAgree, doubt});
}

void CheckAverage(const Inspection& /*in*/, const ParsedEvent& event, EventRef ref,
                  Findings& findings) {
  const auto* quote = event.As<ExchangeQuote>();
  if (quote == nullptr || !quote->average ||
      RatesAgree({{event.date.PlusMonths(-6)}, *quote->average}, {{event.date}, quote->rate}))
    return;
  findings.push_back(
      {Named(event.traits().subject), event.date, ref,
       fmt::format("the average {:.6g} is far from the rate {:.6g}. One of them may be inverted. "
                   "Reverse the event, and send it again",
                   *quote->average, quote->rate)});
}

}  // namespace

const Check checks::kRateJump{
    .name = "rate_jump", .of_event = CheckAverage, .of_subject = CheckLevels};

}  // namespace accrete
