#include "calculators/contracts/estimates/revision.h"

#include <algorithm>
#include <utility>

#include "calculators/contracts/estimates/account_revision.h"

namespace accrete {
namespace {

class Reviser {
 public:
  Reviser(const Group& group, const GroupState& opening, const Estimates& estimates, Date close,
          const Curves& current, const Recorder& recorder)
      : group_(group),
        opening_(opening),
        close_(close),
        now_(group.market.Time(close)),
        matured_(close >= group.terms.coverage_end),
        current_(current),
        note_(recorder),
        result_{.estimates = estimates, .formula = opening.formula, .account = opening.account} {}

  Revision Run() && {
    const bool running = result_.estimates.crediting.has_value();
    if (running) ReviseAccount(group_, opening_, close_, current_, note_, result_);
    ApplyChanges();
    if (running && matured_) result_.final_payout = result_.estimates.payout;
    if (running && !matured_) SettleAccount(group_, close_, result_);
    return std::move(result_);
  }

 private:
  // The period's tranches are expected from the start, so each change is taken with all of them.
  void ApplyChanges() {
    const std::span<const Dated<Reestimate>> all =
        DatedIn(group_.reestimates(), Date::Min(), close_);
    for (size_t i = 0; i < all.size(); ++i) {
      const Dated<Reestimate>& change = all[i];
      if (change.date <= opening_.past_through || std::holds_alternative<Tranche>(change)) continue;
      Changes changes = ChangesThrough(all.first(i + 1), close_);
      std::ranges::copy(ChangesThrough(all.subspan(i + 1), Date::Min(), close_),
                        std::back_inserter(changes));
      result_.Attribute(group_, ContributionOf(change), [&] { Apply(change, changes); });
    }
  }

  static Contribution ContributionOf(const Reestimate& change) {
    using enum figures::Change::Cause;
    const auto* update = std::get_if<EstimateUpdate>(&change);
    if (update == nullptr) return {kTransfers};
    return {kEstimates, update->reason, update->cause == Cause::kFinancial};
  }

  // `changes` are all that have then taken effect.
  void Apply(const Dated<Reestimate>& change, const Changes& changes) {
    const ExpectedCashFlows before = std::exchange(expectation(), group_.Expecting(changes));
    if (result_.estimates.crediting) result_.estimates.ExpectAccount(group_);
    note_.Uses(change.event);
    if (const auto* update = std::get_if<EstimateUpdate>(&change)) {
      MeasureReestimate(before, update->cause);
    } else {
      MeasureDerecognition(before, std::get<Derecognition>(change), change.date);
    }
  }

  // Contracts that are extinguished count as a change in estimates (IFRS 17.76).
  void MeasureDerecognition(const ExpectedCashFlows& before, const Derecognition& removal,
                            Date date) {
    if (date < group_.cover_end) result_.time_value_removed += before.time_value() * removal.share;
    if (date < group_.terms.coverage_end) result_.financial_payout_change *= 1 - removal.share;
    if (removal.reason == Derecognition::Reason::kExtinguished) {
      MeasureReestimate(before, Cause::kNonFinancial);
    } else {
      MeasureTransfer(before, removal);
    }
  }

  struct Change {
    double cash_flows;
    double risk_adjustment;
  };
  Change ChangeFrom(const ExpectedCashFlows& before, const Discounting& on) {
    const FlowTotals was = before.PresentValues(close_, now_, on);
    const FlowTotals is = expectation().PresentValues(close_, now_, on);
    return {is.net_outflows() - was.net_outflows(), is.risk_adjustment - was.risk_adjustment};
  }

  void MeasureReestimate(const ExpectedCashFlows& before, Cause cause) {
    const Change locked = ChangeFrom(before, Discounting(group_.locked));
    if (cause == Cause::kFinancial) {
      result_.financial_reestimate = true;
      // A risk adjustment that is not discounted has no financial part (IFRS 17.81).
      if (!group_.terms.policy.discount_risk_adjustment)
        result_.risk_adjustment_change += locked.risk_adjustment;
      return;
    }
    const auto defaults = [&](const ExpectedCashFlows& of) {
      return of.PresentValue(FlowKind::kNonPerformance, close_, now_, Discounting(group_.locked));
    };
    const double non_performance = defaults(expectation()) - defaults(before);
    const Change current = ChangeFrom(before, Discounting(current_));
    note_.Amount("Re-estimate, on the locked curve", locked.cash_flows - non_performance);
    result_.cash_flows_change += locked.cash_flows - non_performance;
    result_.risk_adjustment_change += locked.risk_adjustment;
    result_.non_performance_change += non_performance;
    result_.current_less_locked +=
        current.cash_flows + current.risk_adjustment - locked.cash_flows - locked.risk_adjustment;
  }

  // The consideration is a current price, so the contracts leave at their current value. Their
  // part of OCI goes to profit or loss (IFRS 17.77, 91(a)).
  void MeasureTransfer(const ExpectedCashFlows& before, const Derecognition& removal) {
    const Change current = ChangeFrom(before, Discounting(current_));
    const Change presented =
        ChangeFrom(before, group_.On(opening_.presentation, opening_.valuation()));
    note_.Amount("Current value of the contracts that leave",
                 -current.cash_flows - current.risk_adjustment);
    note_.Amount("Consideration for them", removal.consideration.value());
    result_.cash_flows_change += current.cash_flows + removal.consideration.value();
    result_.risk_adjustment_change += current.risk_adjustment;
    result_.share_not_transferred *= 1 - removal.share;
    result_.recycled_cash_flows += presented.cash_flows - current.cash_flows;
    result_.recycled_risk_adjustment += presented.risk_adjustment - current.risk_adjustment;
  }

  ExpectedCashFlows& expectation() { return result_.estimates.expectation; }

  const Group& group_;
  const GroupState& opening_;
  Date close_;
  double now_;
  bool matured_;
  const Curves& current_;
  Recorder note_;
  Revision result_;
};

}  // namespace

void Revision::Attribute(const Group& group, Contribution of, const std::function<void()>& revise) {
  const auto add = [&](double sign) {
    of.cash_flows += sign * cash_flows_change;
    of.risk_adjustment += sign * risk_adjustment_change;
    of.non_performance += sign * non_performance_change;
    if (of.financial) of.payout += sign * financial_payout_change;
    if (of.cause == figures::Change::Cause::kEstimates)
      of.time_value += sign * estimates.expectation.time_value();
  };
  std::optional<ExpectedCashFlows> before;
  if (of.financial || group.Is(Model::kPremiumAllocation)) before = estimates.expectation;
  add(-1);
  revise();
  add(1);
  if (before) of.flows.emplace(std::move(*before), estimates.expectation);
  contributions.push_back(std::move(of));
}

Revision Revise(const Group& group, const GroupState& opening, const Estimates& estimates,
                Date close, const Curves& current, const Recorder& recorder) {
  return Reviser(group, opening, estimates, close, current, recorder).Run();
}

}  // namespace accrete
