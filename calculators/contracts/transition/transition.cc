#include "calculators/contracts/transition/transition.h"

#include <algorithm>

#include "calculators/contracts/methods/method.h"
#include "ledger/chart/figures.h"

namespace accrete {
namespace {

// Finds the margin at the transition. A negative one is a loss component.
class Reconstruction {
 public:
  Reconstruction(const GroupJournal& journal, const ExpectedCashFlows& expectation,
                 const FlowTotals& current)
      : group_(journal.group),
        terms_(group_.terms),
        given_(terms_.transition.value()),
        future_(expectation),
        past_(terms_.policy, given_.past, terms_.event, group_.market),
        current_(current),
        issued_(group_.market.Time(given_.issued_on)),
        now_(group_.market.Time(terms_.date)),
        note_(journal.recorder.For(steps::kTransition)) {}

  [[nodiscard]] double Margin() const {
    note_.Amount("Fulfilment cash flows", Fulfilment());
    if (given_.fair_value) {
      note_.Amount("Fair value", *given_.fair_value);
      return *given_.fair_value - Fulfilment();
    }
    return group_.Is(Model::kVariableFee) ? WithDirectParticipation() : RolledBack();
  }

  // Those of the contracts that are still in force (C14B).
  [[nodiscard]] double AcquisitionPaid() const {
    return Paid().acquisition_costs * given_.share_in_force;
  }
  [[nodiscard]] double ShareOfTimePassed() const {
    const bool begun = terms_.coverage_start <= terms_.date;
    return ShareOfSpan(begun ? issued_ : group_.start_time(), now_, group_.end_time());
  }

 private:
  [[nodiscard]] double Fulfilment() const { return current_.total() + terms_.time_value; }
  [[nodiscard]] FlowTotals Paid() const { return past_.Due(Date::Min(), Date::Max()); }

  // C14. A pattern's year counts by the part of it that has passed.
  [[nodiscard]] double RiskReleased(double stated) const {
    if (terms_.policy.unadjusted_risk_adjustment) return 0;
    double released = 0;
    double left = 0;
    double year = 0;
    for (const double weight : given_.risk_release_pattern) {
      const double passed = std::clamp(now_ - issued_ - year++, 0.0, 1.0);
      released += weight * passed;
      left += weight * (1 - passed);
    }
    const double amount = left > 0 ? current_.risk_adjustment * released / left : stated;
    note_.Amount("Risk adjustment released before the transition", amount);
    return amount;
  }

  // C15(b) and C17(d).
  [[nodiscard]] double ShareOfCoverLeft() const {
    const double served = Sum(past_.Of(FlowKind::kCoverageUnits));
    const double to_come = future_.CoverageUnits(terms_.date);
    const double share =
        served + to_come > 0 ? to_come / (served + to_come) : 1 - ShareOfTimePassed();
    note_.Number("Share of the cover that is left", share);
    return share;
  }

  // C12 to C16.
  [[nodiscard]] double RolledBack() const {
    const Discounting locked(group_.original);
    FlowTotals past = past_.PresentValues(Date::Min(), issued_, locked);
    past.acquisition_costs *= given_.share_in_force;
    past.risk_adjustment = RiskReleased(past.risk_adjustment);
    const FlowTotals first = past + future_.PresentValues(terms_.date, issued_, locked);
    const double margin = -first.total() - terms_.time_value;
    note_.Amount("Acquisition costs of the contracts in force, at issue", first.acquisition_costs);
    note_.Amount("Net outflows at issue, on the locked curve", first.net_outflows());
    note_.Amount("Risk adjustment at issue", first.risk_adjustment);
    note_.Amount("Margin at issue", margin);
    if (margin >= 0 || terms_.cessions) {
      const Curve curve = terms_.csm_curve.empty() ? group_.original.plain
                                                   : group_.Locked(terms_.csm_curve, Date::Min());
      const double growth = terms_.policy.no_csm_accretion ? 1 : curve.Factor(now_, issued_);
      note_.Number("Growth on the locked curve", growth);
      return margin * growth * ShareOfCoverLeft();
    }
    // A loss component keeps its ratio to what it is a part of.
    const auto base = [](const FlowTotals& v) {
      return v.claims_and_expenses + v.investment_components + v.risk_adjustment;
    };
    const double ratio = base(first) > 0 ? std::min(1.0, -margin / base(first)) : 0;
    note_.Number("The loss's share of outflows and risk adjustment", ratio);
    return -ratio * base(future_.PresentValues(terms_.date, now_, locked));
  }

  // C17. It leaves no loss component.
  [[nodiscard]] double WithDirectParticipation() const {
    if (!given_.underlying_items) group_.pool().RequireLots(terms_.date);
    const double items = given_.underlying_items
                             ? *given_.underlying_items
                             : terms_.pool_share.value() * group_.pool().history().ValueOn(
                                                               terms_.date, PoolBasis::kFairValue);
    double fixed = AcquisitionPaid();
    for (const FlowKind kind :
         {FlowKind::kClaim, FlowKind::kExpense, FlowKind::kInvestmentComponent})
      fixed += Sum(past_.Of(kind));
    const double margin =
        items - Fulfilment() + given_.past_charges - fixed - RiskReleased(Paid().risk_adjustment);
    note_.Amount("Fair value of the underlying items", items);
    note_.Amount("Charged before the transition", given_.past_charges);
    note_.Amount("Paid before it, and not varying with the items", fixed);
    note_.Amount("Margin for the whole cover", margin);
    return std::max(0.0, margin) * ShareOfCoverLeft();
  }

  const Group& group_;
  const Dated<Recognition>& terms_;
  const Transition& given_;
  const ExpectedCashFlows& future_;
  ExpectedCashFlows past_;
  FlowTotals current_;
  double issued_;
  double now_;
  Recorder note_;
};

}  // namespace

Lines AdmitAtTransition(const GroupJournal& journal, const Estimates& estimates,
                        const FlowTotals& current, const FlowTotals& presented) {
  const Dated<Recognition>& terms = journal.group.terms;
  const ExpectedCashFlows& expectation = estimates.expectation;
  GroupState& state = journal.state;
  const Reconstruction history(journal, expectation, current);
  const double margin = history.Margin();
  GroupJournal::Split split = journal.AddToMargin(margin, Money::Round(margin));
  Lines lines = journal.Raise(presented.net_outflows(), presented.risk_adjustment)
                    .Credit(chart::kTimeValue, state.time_value.MoveTo(terms.time_value))
                    .Credit(chart::kCsm, split.csm)
                    .Add(split.loss);

  // Revenue and expense take only the acquisition costs of the cover that is left (B125).
  state.acquisition_paid = Money::Round(history.AcquisitionPaid());
  if (!terms.transition->fair_value) {
    const double all =
        state.acquisition_paid.value() + expectation.Due(terms.date, Date::Max()).acquisition_costs;
    state.acquisition_recovered.MoveTo(all * history.ShareOfTimePassed());
  }
  if (const auto match = terms.policy.finance_method->match) {
    const Matched matched =
        match({journal.group, estimates, HeldItems::AtRecognition(journal.group), terms.date,
               terms.date, true, 0, journal.recorder.For(steps::kTransition)});
    lines.Add(journal.MoveMatchedTo(matched.oci, matched.liability));
  }
  return lines.RemainderTo(chart::kRetainedEarnings);
}

TransitionInfo TransitionInfoOf(const Recognition& terms) {
  const Transition& transition = terms.transition.value();
  const FinanceMethod& method = *terms.policy.finance_method;
  const bool without_oci = method.follows_current && method.match == nullptr;
  const bool from_curve = (method.keeps_locked_curve && !transition.observable_curve.empty()) ||
                          terms.policy.day_one_oci;
  return {std::string(transition.fair_value ? approaches::kFairValue
                                            : approaches::kModifiedRetrospective),
          transition.issued_on, transition.reason, !without_oci && !from_curve};
}

}  // namespace accrete
