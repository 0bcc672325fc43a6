// What a measurement says of a policyholders' account: its balance, its warnings and its working.
#include <fmt/core.h>

#include <cmath>

#include "calculators/contracts/measure.h"
#include "calculators/math/elementary.h"

namespace accrete {
namespace {

// Of the first year of cover since the last close in which the formula halves or doubles the
// account.
std::string ImplausibleGrowth(const Group& group, const RatePath& rates) {
  const Dated<Recognition>& terms = group.terms;
  Date from = terms.date;
  double before = 0;
  for (size_t year = 1; terms.account->participation && from < terms.coverage_end; ++year) {
    const Date until = Anniversary(terms, year);
    const double after = rates.LogGrowthTo(until, group.market.Time(until));
    if (until > group.last_closed && std::abs(after - before) > Log(2)) {
      return fmt::format(
          "the year from {} is credited {:.0f}%; check the prices and the cash behind it",
          from.ToString(), 100 * (Exp(after - before) - 1));
    }
    from = until;
    before = after;
  }
  return "";
}

}  // namespace

Money CheckAccount(const Group& group, const Estimates& estimates, Warnings& warnings) {
  if (!estimates.crediting) return {};
  AccountRoll roll = estimates.Roll(group);
  roll.To(group.last_closed);
  roll.TakeRecord();
  const double balance = roll.To(estimates.actual_through).balance;
  static_cast<void>(roll.Payout());
  if (roll.TakeRecord().overdrawn) {
    warnings.Add(
        "more is paid, lent or expected to be paid than the account holds, or more is repaid than "
        "was owed, and the insurer bears the difference; check the payments, or send "
        "estimates_updated");
  }
  warnings.Add(ImplausibleGrowth(group, *estimates.rates()));
  return estimates.actual_through < group.terms.coverage_end ? Money::Round(balance) : Money();
}

void ExplainAccount(const Group& group, const Estimates& estimates, Date date,
                    const Recorder& recorder) {
  if (!recorder.wanted() || !estimates.crediting) return;
  const AccountTerms& account = *group.terms.account;
  const AccountPosition at = estimates.Roll(group).To(date);
  if (account.loan_rate) recorder.Amount("Policy loans, with interest", at.debt);
  if (account.universal_life) recorder.Amount("Sum assured", at.contracts.sum_assured());
  estimates.rates()->Explain(recorder);
  if (account.participation && account.index.empty())
    group.pool().Explain(date, account.basis, recorder);
}

}  // namespace accrete
