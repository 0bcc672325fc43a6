#include "calculators/contracts/estimates/account_revision.h"

#include <algorithm>
#include <utility>

#include "calculators/contracts/estimates/formula.h"
#include "calculators/contracts/methods/method.h"

namespace accrete {
namespace {

// An account over the period of a close.
struct AccountPeriod {
  AccountPeriod(AccountRoll roll, Date after, Date close) {
    roll.To(after);
    roll.TakeRecord();
    closing = roll.To(close);
    record = roll.TakeRecord();
  }

  AccountPosition closing;
  AccountRoll::Record record;
};

class AccountReviser {
 public:
  AccountReviser(const Group& group, const GroupState& opening, Date close, const Curves& current,
                 const Recorder& note, Revision& revision)
      : group_(group),
        opening_(opening),
        close_(close),
        now_(group.market.Time(close)),
        matured_(close >= group.terms.coverage_end),
        follows_credit_(!matured_ && group.terms.policy.finance_method->follows_credited_growth),
        current_(current),
        note_(note),
        result_(revision),
        estimates_(revision.estimates),
        opening_rates_(*estimates_.rates()),
        from_(StartOfRoll()) {}

  void Run() {
    result_.formula = ProjectFormula(group_, {close_, true}, &opening_, from_.through);
    const AccountPosition rebased = Rebase();
    if (const auto* update = LatestOn(group_.events.scenario_updates, close_))
      note_.Uses(update->event);
    CreditingEvents applied = group_.CreditingThrough(opening_.past_through);
    const CreditingEvents all = group_.CreditingThrough(close_);
    Recredit(applied, Cause::kFinancial);
    while (applied.terms_changes.size() < all.terms_changes.size()) {
      applied.terms_changes = all.terms_changes.first(applied.terms_changes.size() + 1);
      note_.Uses(applied.terms_changes.back().event);
      Declare(applied, Cause::kNonFinancial);
    }
    // Departing from a formula is the insurer's discretion (IFRS 17.B98).
    const Cause usual =
        group_.terms.account->participation ? Cause::kNonFinancial : Cause::kFinancial;
    while (applied.declarations.size() < all.declarations.size()) {
      applied.declarations = all.declarations.first(applied.declarations.size() + 1);
      note_.Uses(applied.declarations.back().event);
      Declare(applied, applied.declarations.back().cause.value_or(usual));
    }
    if (follows_credit_) ValueWhatWasCredited(rebased);
  }

 private:
  // The last anniversary, unless a new declaration reaches back beyond it.
  [[nodiscard]] AccountPosition StartOfRoll() const {
    for (const auto& declaration : DatedIn(group_.declarations(), opening_.past_through, close_)) {
      for (const RateSpan& span : declaration.rates) {
        if (span.from >= opening_.account.through) continue;
        NeedsHistory::Unless(group_.loaded_after < FirstDay(group_.terms));
        return AccountPosition::AtStart(group_.terms);
      }
    }
    return opening_.account;
  }

  // Actual less expected movements are non-financial, at face value. They are measured as if they
  // earned the rates expected at recognition, so that those and the locked curve date from the same
  // day. Returns the expected account with those movements.
  AccountPosition Rebase() {
    const Date after = opening_.past_through;
    const RatePath revised(group_.terms, result_.formula, group_.CreditingThrough(close_),
                           group_.market);
    const AccountPeriod expected(estimates_.Roll(group_), after, close_);
    AccountPeriod actual({group_, estimates_.expectation, revised, close_, from_}, after, close_);
    // Each revision that follows sees the payments as the fully revised balance covers them.
    covered_ = std::move(actual.record.covered);
    const double moved = actual.record.movements - expected.record.movements;
    const double lent = actual.record.lent - expected.record.lent;
    note_.Amount("Actual less expected movements of the account", moved);
    if (lent != 0) note_.Amount("Actual less expected loans", lent);
    AccountPosition rebased = std::move(actual.closing);
    rebased.balance = expected.closing.balance + moved;
    rebased.debt = expected.closing.debt + lent;
    if (!matured_) {
      const RatePath initial(group_.terms, opening_.initial_formula, {}, group_.market);
      const auto paying = [&](const AccountPosition& position) {
        return Values(WithAccountFrom(group_, estimates_.expectation, position, initial));
      };
      ChangeForService(paying(expected.closing), paying(rebased));
    }

    const double payout = estimates_.payout;
    estimates_.actual_through = close_;
    estimates_.ExpectAccount(group_, covered_);
    if (matured_) {
      const auto payout_of = [&](const AccountPosition& position) {
        return AccountRoll(group_, estimates_.expectation, opening_rates_, close_, position)
            .Payout();
      };
      result_.financial_payout_change =
          estimates_.payout - payout - (payout_of(rebased) - payout_of(expected.closing));
    }
    if (follows_credit_) credited_ = Balance() - rebased.balance;
    return rebased;
  }

  void Declare(const CreditingEvents& events, Cause cause) {
    result_.Attribute(
        group_,
        {.cause = figures::Change::Cause::kCrediting, .financial = cause == Cause::kFinancial},
        [&] { Recredit(events, cause); });
  }

  void Recredit(const CreditingEvents& events, Cause cause) {
    const bool financial = cause == Cause::kFinancial;
    // Once the payout is due, its changes reach the CSM as actual less expected payments instead.
    const bool for_service = !financial && !matured_;
    const AccountValues before = for_service ? Values(estimates_.expectation) : AccountValues();
    const double payout = estimates_.payout;
    const double balance = financial && follows_credit_ ? Balance() : 0;
    estimates_.account_from = from_;
    estimates_.crediting = Crediting(group_.terms, result_.formula, events, group_.market);
    estimates_.ExpectAccount(group_, covered_);
    if (for_service) ChangeForService(before, Values(estimates_.expectation));
    if (financial && matured_) result_.financial_payout_change += estimates_.payout - payout;
    if (financial && follows_credit_) credited_ += Balance() - balance;
  }

  // The 2016 paper, paragraphs 14 and 15.
  void ValueWhatWasCredited(AccountPosition position) {
    const Discounting on = group_.On(opening_.presentation, opening_.valuation());
    const auto value = [&] {
      return WithAccountFrom(group_, estimates_.expectation, position, opening_rates_)
          .AccountValues(close_, now_, on)
          .net_outflows();
    };
    const double before = value();
    position.balance += credited_;
    result_.credited = value() - before;
  }

  [[nodiscard]] double Balance() const {
    return estimates_.Roll(group_, covered_).To(close_).balance;
  }

  struct AccountValues {
    FlowTotals locked;
    FlowTotals current;
  };
  [[nodiscard]] AccountValues Values(const ExpectedCashFlows& of) const {
    return {of.AccountValues(close_, now_, Discounting(group_.locked)),
            of.AccountValues(close_, now_, Discounting(current_))};
  }

  void ChangeForService(const AccountValues& before, const AccountValues& after) {
    const FlowTotals change = after.locked - before.locked;
    note_.Amount("Non-financial change in the account's payments, on the locked curve",
                 change.net_outflows());
    result_.cash_flows_change += change.net_outflows();
    result_.risk_adjustment_change += change.risk_adjustment;
    result_.current_less_locked += (after.current - before.current - change).total();
  }

  const Group& group_;
  const GroupState& opening_;
  Date close_;
  double now_;
  bool matured_;
  bool follows_credit_;
  const Curves& current_;
  const Recorder& note_;
  Revision& result_;
  Estimates& estimates_;
  const RatePath opening_rates_;
  // For every roll at the new formula. The opening one may lack its days before the last
  // anniversary.
  const AccountPosition from_;
  std::vector<Covered> covered_;
  // What financial revisions have added to the balance at the close.
  double credited_ = 0;
};

}  // namespace

void ReviseAccount(const Group& group, const GroupState& opening, Date close, const Curves& current,
                   const Recorder& note, Revision& revision) {
  AccountReviser(group, opening, close, current, note, revision).Run();
}

void SettleAccount(const Group& group, Date close, Revision& revision) {
  size_t years = revision.estimates.account_from.years;
  while (Anniversary(group.terms, years + 1) <= close) ++years;
  if (years > 0)
    revision.account = revision.estimates.Roll(group).To(Anniversary(group.terms, years));
  for (FormulaPath& path : revision.formula)
    std::erase_if(path.days, [&](const Flow& day) { return day.date <= revision.account.through; });
}

}  // namespace accrete
