#include "calculators/contracts/revision.h"

#include <algorithm>
#include <utility>

namespace accrete {
namespace {

class Reviser {
 public:
  Reviser(const Group& group, const GroupState& opening, const Estimates& estimates, Date close,
          const Recorder& recorder)
      : group_(group),
        opening_(opening),
        close_(close),
        now_(group.market.Time(close)),
        matured_(close >= group.terms.coverage_end),
        note_(recorder),
        result_{.estimates = estimates, .formula_rates = opening.formula_rates} {}

  Revision Run() && {
    if (result_.estimates.crediting) {
      RebaseAccount();
      ProjectFormula();
      ApplyDeclarations();
      if (matured_) result_.final_payout = payout_;
    }
    for (const auto& reestimate : DatedIn(group_.reestimates, opening_.past_through, close_)) {
      Apply(reestimate);
    }
    return std::move(result_);
  }

 private:
  // Actual less expected balance is non-financial. It is measured as if it earned the rates
  // expected at recognition, so that those and the locked curve date from the same day.
  void RebaseAccount() {
    const Date date = std::min(close_, group_.terms.coverage_end);
    const double surplus =
        group_.AccountBalance(date, crediting(), close_, expectation()) -
        group_.AccountBalance(date, crediting(), opening_.past_through, expectation());
    const Crediting initial = group_.CreditingWith(opening_.initial_formula_rates, Date::Min());
    note_.Amount("Actual less expected account balance", surplus);
    ChangePayoutForService(surplus * initial.Growth(now_, group_.end_time()));
    payout_ = group_.ExpectPayout(crediting(), close_, expectation());
  }

  void ProjectFormula() {
    result_.formula_rates =
        FormulaRates(group_.terms, group_.pool, {close_, true}, opening_.formula_rates,
                     opening_.past_through, group_.market);
    Recredit(group_.CreditingWith(result_.formula_rates, opening_.past_through), Cause::kFinancial);
  }

  void ApplyDeclarations() {
    // Departing from a formula is the insurer's discretion (IFRS 17.B98).
    const Cause usual =
        group_.terms.account->participation ? Cause::kNonFinancial : Cause::kFinancial;
    size_t applied = DatedIn(group_.declarations, Date::Min(), opening_.past_through).size();
    for (const auto& declaration : DatedIn(group_.declarations, opening_.past_through, close_)) {
      note_.Uses(declaration.event);
      Recredit(Crediting(group_.terms, result_.formula_rates, group_.declarations.first(++applied),
                         group_.market),
               declaration.cause.value_or(usual));
    }
  }

  void Recredit(Crediting revised, Cause cause) {
    const double change = group_.ExpectPayout(revised, close_, expectation()) - payout_;
    payout_ += change;
    if (cause == Cause::kFinancial) {
      const double start = group_.market.Time(group_.terms.date);
      result_.credited_growth_change *=
          revised.Growth(start, now_) / crediting().Growth(start, now_);
      if (matured_) result_.financial_payout_change += change;
    } else {
      ChangePayoutForService(change);
    }
    result_.estimates.crediting = std::move(revised);
  }

  // Once the payout is due, its changes reach the CSM as actual less expected payments instead.
  void ChangePayoutForService(double change) {
    if (matured_) return;
    const double factor = group_.locked.Factor(now_, group_.end_time());
    note_.Amount("Non-financial change in the payout", change);
    note_.Number("Its discount factor on the locked curve", factor);
    result_.cash_flows_change += change * factor;
  }

  void Apply(const Dated<Reestimate>& reestimate) {
    const Discounting locked(group_.locked);
    const Values before = expectation().PresentValues(close_, now_, locked);
    expectation().Replace(reestimate.estimates, reestimate.event, group_.market);
    if (result_.estimates.crediting) group_.ExpectPayout(crediting(), close_, expectation());
    const Values after = expectation().PresentValues(close_, now_, locked);

    const bool financial = reestimate.cause == Cause::kFinancial;
    result_.financial_reestimate = result_.financial_reestimate || financial;
    note_.Uses(reestimate.event);
    if (!financial) {
      note_.Amount("Re-estimate, on the locked curve",
                   after.net_outflows() - before.net_outflows());
      result_.cash_flows_change += after.net_outflows() - before.net_outflows();
    }
    // A risk adjustment that is not discounted has no financial part (IFRS 17.81).
    if (!financial || !group_.terms.policy.discount_risk_adjustment) {
      result_.risk_adjustment_change += after.risk_adjustment - before.risk_adjustment;
    }
  }

  Expectation& expectation() { return result_.estimates.expectation; }
  const Crediting& crediting() { return result_.estimates.crediting.value(); }

  const Group& group_;
  const GroupState& opening_;
  Date close_;
  double now_;
  bool matured_;
  Recorder note_;
  Revision result_;
  double payout_ = 0;
};

}  // namespace

Estimates Estimates::After(const Group& group, const GroupState& state) {
  Estimates estimates{
      .expectation = {group.terms, group.reestimates, state.past_through, group.market}};
  if (group.terms.account && state.past_through < group.terms.coverage_end) {
    estimates.crediting = group.CreditingWith(state.formula_rates, state.past_through);
    group.ExpectPayout(*estimates.crediting, state.past_through, estimates.expectation);
  }
  return estimates;
}

Revision Revise(const Group& group, const GroupState& opening, const Estimates& estimates,
                Date close, const Recorder& recorder) {
  return Reviser(group, opening, estimates, close, recorder).Run();
}

}  // namespace accrete
