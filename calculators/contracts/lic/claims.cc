#include "calculators/contracts/lic/claims.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "calculators/contracts/lic/outstanding.h"
#include "calculators/contracts/measure.h"
#include "calculators/contracts/methods/method.h"
#include "ledger/chart/figures.h"

namespace accrete {
namespace {

// Curves, each for a share of every amount.
class SharedCurves {
 public:
  SharedCurves() = default;
  explicit SharedCurves(Curve only) { Add(std::move(only), 1); }

  void Add(Curve curve, double share) { parts_.emplace_back(std::move(curve), share); }
  // What is overdue counts at face value.
  [[nodiscard]] double Value(const Flows& flows, double now) const {
    double value = 0;
    for (const auto& [curve, share] : parts_) {
      for (const Flow& flow : flows)
        value += share * flow.amount * curve.Factor(now, std::max(now, flow.time));
    }
    return value;
  }

 private:
  std::vector<std::pair<Curve, double>> parts_;
};

const Dated<ClaimsEstimate>* LatestEstimate(const Group& group, int year, Date through) {
  const auto all = DatedIn(std::span(group.events.claims), Date::Min(), through);
  const auto found = std::find_if(all.rbegin(), all.rend(), [&](const ClaimsEstimate& estimate) {
    return estimate.accident_year == year;
  });
  return found != all.rend() ? &*found : nullptr;
}

class YearClose {
 public:
  YearClose(const GroupJournal& journal, const GroupState& opening, ClaimsYear& claims)
      : journal_(journal),
        group_(journal.group),
        opening_(opening),
        claims_(claims),
        follows_current_(group_.terms.policy.finance_method->follows_current ||
                         group_.terms.policy.undiscounted_claims || group_.Is(Model::kVariableFee)),
        now_(group_.market.Time(journal.when.date)),
        estimate_(LatestEstimate(group_, claims.year, opening.past_through)),
        earlier_(estimate_),
        since_earlier_(claims.since_estimate),
        current_service_(claims.year >=
                         group_.accident_years.YearOf(opening.past_through.PlusDays(1))) {}

  void Run() {
    const SharedCurves current(CurveOn(journal_.when.date));
    const SharedCurves opening_current(CurveOn(opening_.measured_on));
    const Flows before = claims_.outstanding;
    const double accreted = opening_current.Value(before, now_);
    journal_.state.Count(
        figures::kAccretion,
        accreted - opening_current.Value(before, group_.market.Time(opening_.measured_on)));

    const double unrevised = (follows_current_ ? current : Locked()).Value(before, now_);
    Note(steps::kClaimsFinance, "opening value", claims_.cash_flows.value);
    Note(steps::kClaimsFinance, "the same flows now", unrevised);
    Lines finance;
    finance
        .Credit(chart::kClaimsCashFlows,
                claims_.cash_flows.MoveTo(follows_current_ ? accreted : unrevised))
        .RemainderTo(chart::kAccretion)
        .Credit(chart::kClaimsCashFlows, claims_.cash_flows.MoveTo(unrevised))
        .RemainderTo(chart::kCatchUp);

    TakeInCashAndEstimates();
    const Outstanding left = Left(estimate_, claims_.since_estimate);
    claims_.outstanding = left.net;
    const SharedCurves presented = follows_current_ ? current : Locked();
    const double value = presented.Value(left.net, now_);
    const double current_value = current.Value(left.net, now_);
    if (group_.terms.cessions && (estimate_ != earlier_ || made_good_ != 0))
      PostDefaults(left, presented);
    PostExpense(value, left.risk_adjustment);
    journal_.state.Count(figures::kLockedDifference,
                         current_value - current.Value(before, now_) - (value - unrevised));

    const Money oci = Money::Round(current_value) - claims_.cash_flows.booked;
    Note(steps::kClaimsFinance, "closing value on the current curve", current_value);
    journal_.Post(steps::kClaimsFinance, finance.Credit(chart::kClaimsCashFlows, oci - claims_.oci)
                                             .RemainderTo(chart::kOciInsurance));
    claims_.oci = oci;
  }

 private:
  [[nodiscard]] Curve CurveOn(Date date) const {
    return group_.terms.policy.undiscounted_claims
               ? Curve()
               : group_.market.CurveOn(group_.terms.curve, date);
  }

  [[nodiscard]] SharedCurves Locked() const {
    const double all = Sum(claims_.incurred);
    if (all <= 0) return SharedCurves(claims_.locked);
    SharedCurves curves;
    for (const Flow& part : claims_.incurred) {
      if (journal_.recorder.wanted())
        journal_.recorder.Uses(group_.market.PublicationOn(group_.terms.curve, part.date).event);
      curves.Add(CurveOn(part.date), part.amount / all);
    }
    return curves;
  }

  [[nodiscard]] Outstanding Left(const ClaimsEstimate* estimate, ClaimsCash since) const {
    return estimate != nullptr ? LeftOf(*estimate, since, group_.market) : Outstanding();
  }

  // An estimate is of what is left at the end of its day, so only later cash reduces it.
  void TakeInCashAndEstimates() {
    Date taken = opening_.past_through;
    for (const auto& estimate :
         DatedIn(std::span(group_.events.claims), opening_.past_through, journal_.when.date)) {
      if (estimate.accident_year != claims_.year) continue;
      TakeInCash(std::exchange(taken, estimate.date), estimate.date);
      TakeIn(estimate);
    }
    TakeInCash(taken, journal_.when.date);
    if (estimate_ != nullptr) journal_.recorder.Uses(estimate_->event);
  }

  void TakeInCash(Date after, Date through) {
    const auto made_good = [&] {
      return group_.terms.cessions ? Left(estimate_, claims_.since_estimate).made_good : 0;
    };
    made_good_ -= made_good();
    for (const DayCash& day : DatedIn(group_.cash, after, through)) {
      if (day.accident_year != claims_.year) continue;
      for (ClaimsCash* sum : {&claims_.cash, &claims_.since_estimate, &since_earlier_})
        sum->Add(day);
      claims_.cash_flows.AddPosted(day.salvage - day.claims);
    }
    made_good_ += made_good();
  }

  void TakeIn(const Dated<ClaimsEstimate>& estimate) {
    const bool first = std::exchange(estimate_, &estimate) == nullptr;
    const bool allocated = group_.Is(Model::kPremiumAllocation);
    claims_.since_estimate = {};
    if (first) {
      earlier_ = &estimate;
      since_earlier_ = {};
      current_service_ = true;
      claims_.locked = allocated ? CurveOn(estimate.date) : group_.locked.plain;
    }
    const double total = claims_.cash.paid.value() + TotalOf(estimate.payments, FlowKind::kClaim);
    const double increase = total - std::exchange(claims_.estimated_total, total);
    if (allocated && increase > 0 &&
        (first || group_.accident_years.YearOf(estimate.date) <= claims_.year)) {
      claims_.incurred.push_back({estimate.date, 0, increase});
      Note(steps::kClaimsFinance, "incurred by " + estimate.date.ToString(), increase);
    }
  }

  // IFRS 17.105(b).
  void PostDefaults(const Outstanding& left, const SharedCurves& presented) {
    const double before = presented.Value(Left(earlier_, since_earlier_).defaults, now_);
    const double now = presented.Value(left.defaults, now_);
    Note(steps::kNonPerformance, "defaults by the earlier estimate", -before);
    Note(steps::kNonPerformance, "defaults now", -now);
    if (made_good_ != 0)
      Note(steps::kNonPerformance, "defaults that were paid after all", made_good_);
    journal_.Post(steps::kNonPerformance, chart::kNonPerformance, chart::kClaimsCashFlows,
                  claims_.cash_flows.MoveBy(now - before + made_good_));
  }

  void PostExpense(double value, double risk) {
    const StepInfo& step = current_service_ ? steps::kClaimsIncurred : steps::kPastService;
    Note(step, "carried, less payments", claims_.cash_flows.value);
    Note(step, "value of what is left", value);
    Note(step, "risk adjustment before", claims_.risk_adjustment.value);
    Note(step, "risk adjustment now", risk);
    journal_.Post(step, Lines()
                            .Credit(chart::kClaimsCashFlows, claims_.cash_flows.MoveTo(value))
                            .Credit(chart::kClaimsRisk, claims_.risk_adjustment.MoveTo(risk))
                            .RemainderTo(current_service_ ? chart::kClaims : chart::kPastService));
  }

  void Note(const StepInfo& step, std::string_view label, double amount) const {
    if (!journal_.recorder.wanted()) return;
    journal_.recorder.For(step).Amount(fmt::format("Accident year {}: {}", claims_.year, label),
                                       amount);
  }

  const GroupJournal& journal_;
  const Group& group_;
  const GroupState& opening_;
  ClaimsYear& claims_;
  bool follows_current_;
  double now_;
  // The latest so far, or null.
  const Dated<ClaimsEstimate>* estimate_;
  // The one at the opening, or else the year's first.
  const Dated<ClaimsEstimate>* earlier_;
  ClaimsCash since_earlier_;
  bool current_service_;
  // In the period.
  double made_good_ = 0;
};

}  // namespace

std::string CloseClaims(const GroupJournal& journal, const GroupState& opening) {
  const Group& group = journal.group;
  const Date date = journal.when.date;
  std::vector<ClaimsYear>& years = journal.state.claims;
  const auto include = [&](int year) {
    if (std::ranges::count(years, year, &ClaimsYear::year) == 0) years.push_back({year});
  };
  Warnings warnings;
  for (const auto& estimate : DatedIn(std::span(group.events.claims), opening.past_through, date)) {
    include(estimate.accident_year);
    if (estimate.accident_year <= group.accident_years.YearOf(estimate.date)) continue;
    warnings.Add(fmt::format(
        "accident year {} had not begun at its estimate of {}; a year has the number of the one in "
        "which it begins",
        estimate.accident_year, estimate.date.ToString()));
  }
  std::set<int> paid;
  for (const DayCash& day : DatedIn(group.cash, opening.past_through, date)) {
    if (day.accident_year != 0 && !(day.claims.zero() && day.salvage.zero()))
      paid.insert(day.accident_year);
  }
  for (const int year : paid) {
    include(year);
    warnings.Add(WarningIfNotEstimated(group, year, Date::Min(), date));
  }
  for (ClaimsYear& claims : years) YearClose(journal, opening, claims).Run();
  return warnings.text;
}

std::string WarningIfNotEstimated(const Group& group, int year, Date after, Date through) {
  if (const Dated<ClaimsEstimate>* latest = LatestEstimate(group, year, through)) {
    if (latest->date > after) return "";
    return fmt::format(
        "accident year {} has claims that were incurred since its estimate of {}, and are in "
        "neither liability; send claims_estimated",
        year, latest->date.ToString());
  }
  return fmt::format(
      "accident year {} has claims and no estimate, so only what is paid is an expense; send "
      "claims_estimated, without payments if nothing is left",
      year);
}

}  // namespace accrete
