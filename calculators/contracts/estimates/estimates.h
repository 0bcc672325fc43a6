// A group's estimates as they stand, with what its account is expected to pay.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "calculators/contracts/estimates/account_roll.h"

namespace accrete {

struct Estimates {
  ExpectedCashFlows expectation;
  // The rest holds only while the account runs.
  std::optional<Crediting> crediting;
  // The account is rolled from here, on actual cash up to `actual_through`.
  AccountPosition account_from;
  Date actual_through;
  // At the end of cover.
  double payout = 0;

  // As they stood after a measurement, with the tranches that have joined up to `joined_through`.
  static Estimates After(const Group& group, const GroupState& state,
                         Date joined_through = Date::Min());
  // Those of a tranche alone, on its own day. `state` is that of an earlier measurement.
  static Estimates OfTranche(const Group& group, const GroupState& state,
                             const DatedTranche& tranche);

  [[nodiscard]] const RatePath* rates() const { return crediting ? &crediting->mean : nullptr; }
  // On the mean rates. These estimates must outlive it.
  [[nodiscard]] AccountRoll Roll(const Group& group, std::span<const Covered> fixed = {}) const {
    return {group, expectation, crediting.value().mean, actual_through, account_from, fixed};
  }
  // Works out the account's payments again, weighted over the scenarios. Those that stay at the
  // guarantee are not asset-dependent.
  void ExpectAccount(const Group& group, std::span<const Covered> fixed = {});
};

// `expectation`, with what an account that stood at `from` would pay on one path of rates.
ExpectedCashFlows WithAccountFrom(const Group& group, ExpectedCashFlows expectation,
                                  const AccountPosition& from, const RatePath& rates);

// `expectation`, with its series before decrements as the expected ones alone would leave them, and
// without the account's own payments.
ExpectedCashFlows WithExpectedDecrements(const Group& group, ExpectedCashFlows expectation);

}  // namespace accrete
