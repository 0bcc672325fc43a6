// Takes a policyholders' account forward, through each day on which anything happens to it.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "calculators/contracts/group.h"

namespace accrete {

// What a day's actual payments took.
struct Covered {
  Date date;
  double from_balance = 0;
  // The share of the contracts that stayed.
  double staying = 1;
};

// It runs on actual cash up to `actual_through`, and on expected cash after that. Payments from the
// end of cover on do not reduce the balance: they settle it. The arguments must outlive it.
//
// A day takes its tranches, its premiums and its payments. Then come a month's charges, deaths and
// lapses, a year's share of profit, and last the day's updates and derecognitions.
class AccountRoll {
 public:
  // On the days of `fixed` payments take what it says, even if that overdraws the balance.
  AccountRoll(const Group& group, const ExpectedCashFlows& expectation, const RatePath& rates,
              Date actual_through, AccountPosition from, std::span<const Covered> fixed = {});

  // To the end of a day, or of the cover if that is sooner.
  const AccountPosition& To(Date date);
  // At the end of cover, with any bonus and less any debt.
  [[nodiscard]] double Payout();

  // What has happened since the start, or since it was last taken.
  struct Record {
    // At face value: all that moved the balance and the debt, but for interest and derecognitions.
    double movements = 0;
    double lent = 0;
    std::vector<Covered> covered;
    // A payment was more than the balance, or than the debt that it repaid.
    bool overdrawn = false;
    // Of those who are expected to die or to lapse: what they get of their accounts, and beyond.
    Flows exits;
    Flows death_claims;
    // What the insurer keeps of the accounts of those who lapse.
    Flows surrender_charges;
    // One for each of the expectation's series before decrements.
    std::vector<Flows> scaled;
  };
  Record TakeRecord();

 private:
  [[nodiscard]] Date NextStop(Date date) const;
  void GrowTo(Date date);
  void Move(double amount);
  void TakeActualCash(Date through);
  void TakeDay(std::span<const DayCash> day);
  void TakeExpectedCash(Date through);
  [[nodiscard]] Flows Scaled(const BeforeDecrements& series, Date through) const;
  void EndMonth();
  [[nodiscard]] double AtRisk() const;
  void CountProfit(Date through);
  void EndYear();
  void Apply(const Dated<Reestimate>& change);

  const Group& group_;
  const Dated<Recognition>& terms_;
  const AccountTerms& account_;
  // Null unless it is universal life.
  const UniversalLife* life_;
  const ExpectedCashFlows& expectation_;
  const RatePath& rates_;
  Date actual_through_;
  std::span<const Covered> fixed_;
  bool shares_profit_;

  AccountPosition at_;
  // Of the day to which the balance has grown.
  double time_;
  double log_growth_;
  // Those that are still to come.
  std::span<const Dated<Reestimate>* const> changes_;
  const Decrements* decrements_;
  // The year's expected less actual claims and expenses so far, and what it expected.
  double claims_profit_ = 0;
  double expense_profit_ = 0;
  std::optional<ExpectedCashFlows> benchmark_;
  Record record_;
};

}  // namespace accrete
