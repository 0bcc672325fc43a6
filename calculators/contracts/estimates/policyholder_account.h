// The policyholders' account: its balance, and what it is expected to pay.
#pragma once

#include "calculators/contracts/group.h"

namespace accrete {

// An account that runs on actual cash up to `actual_through`, and on expected cash after that.
// Payments from the end of cover on do not reduce it: they settle it. The arguments must outlive
// it.
class PolicyholderAccount {
 public:
  PolicyholderAccount(const Group& group, const ExpectedCashFlows& expectation, Date actual_through)
      : group_(group), expectation_(expectation), actual_through_(actual_through) {}

  // At the end of a day.
  [[nodiscard]] double Balance(Date date, const RatePath& rates) const;

  struct Payments {
    std::vector<FlowSet> flow_sets;
    // The part that is paid at the end of cover.
    double payout = 0;
  };
  // Weighted over the scenarios. Those that stay at the guarantee are not asset-dependent.
  [[nodiscard]] Payments Expected(const Crediting& crediting) const;
  // The same on one path, if the balance at the end of `actual_through` were `balance`.
  [[nodiscard]] Payments ExpectedFrom(double balance, const RatePath& rates) const;

 private:
  class Roll;
  void Pay(Roll& roll, const Crediting::Weighted& path, Payments& payments) const;

  const Group& group_;
  const ExpectedCashFlows& expectation_;
  Date actual_through_;
};

// Sets what the account is expected to pay, and returns the payout.
double ExpectAccount(const Group& group, const Crediting& crediting, Date actual_through,
                     ExpectedCashFlows& expectation);

}  // namespace accrete
