// Rates that were written in per cent, where a fraction belongs.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "services/engine/checks/contents.h"
#include "services/engine/checks/publications.h"

namespace accrete {
namespace {

// From these sizes on, a rate is likelier to be a hundred times too large than to be meant.
constexpr double kHighInterest = 0.2;
constexpr double kHighSpread = 0.1;
constexpr double kHighCrediting = 0.25;
constexpr double kHighReturn = 1;

std::string MendOfPerCent(double rate, std::string_view field) {
  return fmt::format(
      "If {} is meant, reverse the event, and send {:.6g} or load it with --per-cent {}",
      Percent(rate / 100), rate / 100, field);
}

double FurthestFromZero(const v1::Event& event) {
  double furthest = 0;
  for (const auto& point : event.curve_published().points())
    furthest = std::max(furthest, std::abs(point.rate()));
  return furthest;
}

// How high the book's curves stand on a day. They vouch for the rates of a country with inflation.
double HighestCurve(const Inspection& in, Date date) {
  double highest = 0;
  for (const std::string& curve : NamesIn(in, Table::kSubjectEvents, Subject::Kind::kCurve)) {
    const std::vector<DatedRef> all = in.Under({Subject::Kind::kCurve, curve});
    const auto next = std::ranges::upper_bound(all, date, {}, &DatedRef::date);
    if (next != all.begin())
      highest = std::max(highest, FurthestFromZero(in.events.Get(next[-1].event)));
  }
  return highest;
}

// The rates of one event that are too high.
class HighRates {
 public:
  HighRates(const Inspection& in, Date date) : in_(in), date_(date) {}

  void See(std::string_view field, std::optional<double> rate, double high) {
    if (!rate || std::abs(*rate) < high || std::ranges::count(fields_, field) > 0) return;
    const bool of_interest = high == kHighInterest || high == kHighCrediting;
    if (of_interest && !in_.screening && *rate > 0 && *rate <= 1.5 * HighestCurve(in_, date_))
      return;
    if (fields_.empty()) first_ = *rate;
    fields_.push_back(field);
    values_.push_back(fmt::format("{} {} is {}", field, *rate, Percent(*rate)));
  }
  void See(std::span<const RateSpan> rates) {
    for (const RateSpan& span : rates) See("rate", span.rate, kHighCrediting);
  }
  void See(std::span<const Scenario> scenarios) {
    for (const Scenario& scenario : scenarios) {
      for (const double rate : scenario.returns) See("returns", rate, kHighReturn);
    }
  }
  void See(const AccountTerms& account) {
    SeeFormula(account);
    See(account.rates);
    See(account.scenarios);
    See("loan_rate", account.loan_rate, kHighInterest);
    if (!account.universal_life) return;
    See("annual_charge", account.universal_life->annual_charge, kHighSpread);
    See("maturity_bonus", account.universal_life->maturity_bonus, kHighReturn);
  }
  void SeeFormula(const auto& terms) {
    See("guarantee", terms.guarantee, kHighInterest);
    See("spread", terms.spread, kHighSpread);
    See("cap", terms.cap, kHighReturn);
  }
  void See(std::string_view field, const auto& points) {
    for (const v1::CurvePublished::Point& point : points) See(field, point.rate(), kHighSpread);
  }

  [[nodiscard]] std::string Message() const {
    if (values_.empty()) return "";
    return fmt::format("{}. Rates are fractions. {}", fmt::join(values_, ", and "),
                       MendOfPerCent(first_, fields_.front()));
  }

 private:
  const Inspection& in_;
  Date date_;
  std::vector<std::string_view> fields_;
  std::vector<std::string> values_;
  double first_ = 0;
};

void CheckStatedRates(const Inspection& in, const ParsedEvent& event, EventRef ref,
                      Findings& findings) {
  HighRates rates(in, event.date);
  if (const auto* terms = event.As<Recognition>(); terms != nullptr && terms->account)
    rates.See(*terms->account);
  if (const auto* change = event.As<TermsChange>()) rates.SeeFormula(*change);
  if (const auto* declared = event.As<Declaration>()) rates.See(declared->rates);
  if (const auto* update = event.As<ScenarioUpdate>()) rates.See(update->scenarios);
  if (const auto* strategy = event.As<Strategy>())
    rates.See("spread", strategy->spread, kHighSpread);
  if (const BondTerms* bond = BondIn(event.As<Purchase>())) {
    rates.See("coupon", bond->coupon, kHighInterest);
    rates.See("margin", bond->margin, kHighSpread);
  }
  if (event.As<CurveRates>() != nullptr) {
    const v1::CurvePublished curve = in.events.Get(ref).curve_published();
    rates.See("illiquidity", curve.bottom_up().illiquidity());
    rates.See("default_risk", curve.bottom_up().default_risk());
    rates.See("expected_defaults", curve.top_down().expected_defaults());
    rates.See("unexpected_defaults", curve.top_down().unexpected_defaults());
  }
  if (std::string message = rates.Message(); !message.empty())
    findings.push_back({Named(event.traits().subject), event.date, ref, std::move(message)});
}

// A fall from a high level is the mend of a mistake more often than it is one.
bool CurvesAgree(const Published& earlier, const Published& later) {
  const auto hundredfold = [](double large, double small) {
    return large > 60 * small && large < 160 * small;
  };
  const double rise = later.level - earlier.level;
  if (rise > 0) return rise <= 0.07 && !(rise > 0.055 && hundredfold(later.level, earlier.level));
  return earlier.level < 0.01 || earlier.level >= kHighInterest ||
         !hundredfold(earlier.level, later.level);
}

void CheckCurve(const Inspection& in, const Subject& curve, DaySpan days, Findings& findings) {
  if (curve.kind != Subject::Kind::kCurve) return;
  const auto doubt = [&](const Published& now, const std::optional<Published>& usual) {
    if (!usual && now.level < kHighInterest) return;
    const std::string before = usual ? fmt::format(", where those of {} reached {}",
                                                   usual->at.date.ToString(), Percent(usual->level))
                                     : "";
    const std::string mend = usual && usual->level > now.level
                                 ? "They may have been divided by 100 twice. Send the curve again"
                                 : "Rates are fractions. " + MendOfPerCent(now.level, "rate");
    findings.push_back({Named(curve), now.at.date, now.at.event,
                        fmt::format("its rates reach {}{}. {}", Percent(now.level), before, mend)});
  };
  ComparePublications(in, curve, days, {FurthestFromZero, CurvesAgree, doubt});
}

}  // namespace

const Check checks::kPerCent{
    .name = "per_cent", .of_event = CheckStatedRates, .of_subject = CheckCurve};

}  // namespace accrete
