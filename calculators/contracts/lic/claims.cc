#include "calculators/contracts/lic/claims.h"

#include <fmt/core.h>

#include <algorithm>

#include "calculators/contracts/methods/method.h"
#include "ledger/base/error.h"
#include "ledger/chart/figures.h"

namespace accrete {
namespace {

// What is overdue counts at face value.
double Value(const Flows& flows, const Curve& curve, double now) {
  double value = 0;
  for (const Flow& flow : flows) value += flow.amount * curve.Factor(now, std::max(now, flow.time));
  return value;
}

class YearClose {
 public:
  YearClose(const GroupJournal& journal, const GroupState& opening, ClaimsYear& claims, bool is_new)
      : journal_(journal),
        group_(journal.group),
        opening_(opening),
        claims_(claims),
        is_new_(is_new),
        now_(group_.market.Time(journal.when.date)),
        current_(CurveOn(journal.when.date)),
        risk_(claims.risk_adjustment.value) {}

  void Run() {
    const bool follows_current =
        group_.terms.policy.finance_method->follows_current || group_.Is(Model::kVariableFee);
    const Curve opening_current = CurveOn(opening_.measured_on);
    const Curve& presented = follows_current ? current_ : claims_.locked;
    const Flows before = claims_.outstanding;
    const double carried = claims_.cash_flows.value;
    const double then = group_.market.Time(opening_.measured_on);
    journal_.state.Count(figures::kAccretion, Value(before, opening_current, now_) -
                                                  Value(before, opening_current, then));

    Lines finance;
    const double accreted = Value(before, follows_current ? opening_current : claims_.locked, now_);
    finance.Credit(chart::kClaimsCashFlows, claims_.cash_flows.MoveTo(accreted))
        .RemainderTo(chart::kAccretion)
        .Credit(chart::kClaimsCashFlows, claims_.cash_flows.MoveTo(Value(before, presented, now_)))
        .RemainderTo(chart::kCatchUp);
    Note(steps::kClaimsFinance, "opening value", carried);
    Note(steps::kClaimsFinance, "the same flows now", claims_.cash_flows.value);

    TakeInPaymentsAndEstimates();
    const double current = Value(claims_.outstanding, current_, now_);
    const double value = Value(claims_.outstanding, presented, now_);
    PostExpense(value);
    journal_.state.Count(figures::kLockedDifference, current - Value(before, current_, now_) -
                                                         (value - Value(before, presented, now_)));

    const Money oci = Money::Round(current) - claims_.cash_flows.booked;
    Note(steps::kClaimsFinance, "closing value on the current curve", current);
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

  // An estimate is of what is left at the end of its day, so only later payments reduce it.
  void TakeInPaymentsAndEstimates() {
    Date estimated_on = Date::Min();
    for (const auto& estimate :
         DatedIn(std::span(group_.events.claims), opening_.past_through, journal_.when.date)) {
      if (estimate.accident_year != claims_.year) continue;
      claims_.outstanding = Expand(estimate.payments, FlowKind::kClaim, group_.market);
      risk_ = estimate.risk_adjustment;
      estimated_on = estimate.date;
      journal_.recorder.Uses(estimate.event);
    }
    Money paid_since;
    for (const DayCash& day : DatedIn(group_.cash, opening_.past_through, journal_.when.date)) {
      if (day.accident_year != claims_.year) continue;
      claims_.paid += day.claims;
      claims_.cash_flows.AddPosted(-day.claims);
      if (day.date > estimated_on) paid_since += day.claims;
    }
    if (paid_since > Money()) UseUp(paid_since.value());
  }

  void UseUp(double paid) {
    const double before = Sum(claims_.outstanding);
    for (Flow& flow : claims_.outstanding) {
      const double used = std::min(paid, flow.amount);
      flow.amount -= used;
      paid -= used;
    }
    // Estimates are not rounded, and less than a minor unit can never be paid.
    std::erase_if(claims_.outstanding, [](const Flow& flow) { return flow.amount < 0.5; });
    risk_ *= before > 0 ? Sum(claims_.outstanding) / before : 0;
  }

  void PostExpense(double value) {
    const bool current_service =
        is_new_ || claims_.year >= opening_.past_through.PlusDays(1).civil().year;
    const StepInfo& step = current_service ? steps::kClaimsIncurred : steps::kPastService;
    Note(step, "carried, less payments", claims_.cash_flows.value);
    Note(step, "value of what is left", value);
    Note(step, "risk adjustment before", claims_.risk_adjustment.value);
    Note(step, "risk adjustment now", risk_);
    journal_.Post(step, Lines()
                            .Credit(chart::kClaimsCashFlows, claims_.cash_flows.MoveTo(value))
                            .Credit(chart::kClaimsRisk, claims_.risk_adjustment.MoveTo(risk_))
                            .RemainderTo(current_service ? chart::kClaims : chart::kPastService));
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
  bool is_new_;
  double now_;
  Curve current_;
  double risk_;
};

// Under the premium allocation approach it is the curve of the day of the first estimate (B133).
Curve LockedFor(const Group& group, Date estimated_on) {
  if (group.terms.policy.undiscounted_claims) return {};
  return group.Is(Model::kPremiumAllocation) ? group.market.CurveOn(group.terms.curve, estimated_on)
                                             : group.locked.plain;
}

}  // namespace

void CloseClaims(const GroupJournal& journal, const GroupState& opening) {
  const Group& group = journal.group;
  std::vector<ClaimsYear>& years = journal.state.claims;
  const auto known = [&](int year) {
    return std::ranges::count(years, year, &ClaimsYear::year) > 0;
  };
  for (const auto& estimate :
       DatedIn(std::span(group.events.claims), opening.past_through, journal.when.date)) {
    if (!known(estimate.accident_year))
      years.push_back({estimate.accident_year, LockedFor(group, estimate.date)});
  }
  for (const DayCash& day : DatedIn(group.cash, opening.past_through, journal.when.date)) {
    if (day.accident_year == 0 || day.claims.zero() || known(day.accident_year)) continue;
    throw BadInput(
        fmt::format("claims of accident year {} are paid but not estimated; send claims_estimated, "
                    "without payments if nothing is left",
                    day.accident_year));
  }
  for (size_t i = 0; i < years.size(); ++i)
    YearClose(journal, opening, years[i], i >= opening.claims.size()).Run();
}

}  // namespace accrete
