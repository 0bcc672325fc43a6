// What one measurement of a group leaves for the next. Liabilities are positive.
#pragma once

#include <algorithm>
#include <tuple>
#include <vector>

#include "calculators/contracts/estimates/account_position.h"
#include "calculators/contracts/estimates/crediting.h"
#include "calculators/contracts/estimates/discounting.h"
#include "calculators/investments/pool.h"

namespace accrete {

// What has been paid and salvaged of an accident year's claims.
struct ClaimsCash {
  Money paid;
  Money salvaged;

  void Add(const DayCash& day) {
    paid += day.claims;
    salvaged += day.salvage;
  }
  static auto Fields(auto& self) { return std::tie(self.paid, self.salvaged); }
};

// The incurred claims of one accident year.
struct ClaimsYear {
  int year = 0;
  // The curve that profit or loss follows, unless that is the current one.
  Curve locked;
  // In its place under the premium allocation approach: the curves of the days on which these
  // amounts were incurred (IFRS 17.B133).
  Flows incurred;
  // Paid and unpaid, at the latest estimate.
  double estimated_total = 0;
  // What is still expected to be paid, overdue amounts included, less salvage and defaults.
  Flows outstanding;
  ClaimsCash cash;
  ClaimsCash since_estimate;
  RunningBalance cash_flows;
  Money oci;
  RunningBalance risk_adjustment;

  static auto Fields(auto& self) {
    return std::tie(self.year, self.locked, self.incurred, self.estimated_total, self.outstanding,
                    self.cash, self.since_estimate, self.cash_flows, self.oci,
                    self.risk_adjustment);
  }
};

// For reinsurance held: the loss component of one underlying group, and what is recovered of it.
// Both are in that group's currency.
struct Recovery {
  Money underlying;
  double recovered = 0;

  static auto Fields(auto& self) { return std::tie(self.underlying, self.recovered); }
};

// Premiums, or acquisition costs, under the premium allocation approach with a financing component.
struct Financed {
  // All the cash so far, with interest, and what of it has not reached profit or loss.
  double compounded = 0;
  double deferred = 0;
  RunningBalance interest;

  static auto Fields(auto& self) { return std::tie(self.compounded, self.deferred, self.interest); }
};

struct GroupState {
  Date measured_on;
  // Flows dated up to here are past. At recognition that is the day before.
  Date past_through;
  Presentation presentation;

  // On the presentation curve. Their sum is A in docs/accounting.md. Under the premium allocation
  // approach the first is the whole liability for remaining coverage, but for a loss component.
  RunningBalance cash_flows;
  RunningBalance risk_adjustment;
  // What the current curve adds to each.
  Money cash_flows_oci;
  Money risk_adjustment_oci;
  // Their unrounded sum, less their sum.
  double oci_rounding = 0;
  // The part of that which `blend_with_current` has moved to profit or loss.
  RunningBalance blended;
  RunningBalance time_value;
  // Debit balances in OCI: what the method matches with the underlying items, and what an earlier
  // method left. The schedule gives the balance of the latter at later dates.
  RunningBalance matched_oci;
  RunningBalance frozen_oci;
  Flows frozen_schedule;
  // What mirroring adds to the cash flows.
  RunningBalance mirrored;

  RunningBalance csm;
  // What tranches have added to the CSM since the last close. It earns interest from their dates.
  Flows csm_added;
  // The same less what they have added to the loss component.
  Flows margin_added;
  RunningBalance loss_component;
  Money acquisition_paid;
  RunningBalance acquisition_recovered;

  std::vector<FormulaPath> formula;
  std::vector<FormulaPath> initial_formula;
  // At the last anniversary. The year since is rolled again, as its rates are not final.
  AccountPosition account;
  // The fair value of the group's part of its pool, if its own cash buys that.
  double asset_share = 0;
  // What it has borne for other groups' policyholders.
  RunningBalance shared;
  // The account's final balance, what has been paid since it fell due, and the close that took it
  // in.
  Money payout;
  Money paid_out;
  EventRef unpaid_since;

  // Premium allocation: premiums less investment components so far, and what is earned of them.
  Money to_allocate;
  RunningBalance allocated;
  double units_served = 0;
  double share_allocated = 0;
  // What the changes in estimates of the last period added to the fulfilment cash flows.
  double fulfilment_change = 0;
  // Of the contracts that had all left when a tranche joined: their premiums, and that day.
  Money settled;
  Date rejoined_on = Date::Min();
  Financed financed_premiums;
  Financed financed_costs;

  std::vector<ClaimsYear> claims;
  // One for each cession.
  std::vector<Recovery> recoveries;
  // As in Measurement.
  std::vector<Figure> totals;

  [[nodiscard]] Valuation valuation() const { return {measured_on, past_through == measured_on}; }
  // Of the remaining coverage, as a debit.
  [[nodiscard]] Money oci() const {
    return cash_flows_oci + risk_adjustment_oci - blended.booked + matched_oci.booked +
           frozen_oci.booked;
  }
  [[nodiscard]] double OciRounding(double current_value) const {
    return current_value - cash_flows.value - risk_adjustment.value -
           (cash_flows_oci + risk_adjustment_oci).value();
  }
  [[nodiscard]] Money unpaid() const { return std::clamp(payout - paid_out, Money(), payout); }
  [[nodiscard]] Money CarryingAmount() const {
    Money sum = cash_flows.booked + cash_flows_oci + risk_adjustment.booked + risk_adjustment_oci +
                time_value.booked + mirrored.booked + csm.booked + shared.booked + unpaid();
    for (const ClaimsYear& year : claims)
      sum += year.cash_flows.booked + year.oci + year.risk_adjustment.booked;
    return sum;
  }
  void Count(std::string_view total, double amount) {
    if (const Money rounded = Money::Round(amount); !rounded.zero())
      FigureNamed(totals, total) += rounded;
  }

  static auto Fields(auto& self) {
    return std::tie(self.measured_on, self.past_through, self.presentation, self.cash_flows,
                    self.risk_adjustment, self.cash_flows_oci, self.risk_adjustment_oci,
                    self.oci_rounding, self.blended, self.time_value, self.matched_oci,
                    self.frozen_oci, self.frozen_schedule, self.mirrored, self.csm, self.csm_added,
                    self.margin_added, self.loss_component, self.acquisition_paid,
                    self.acquisition_recovered, self.formula, self.initial_formula, self.account,
                    self.asset_share, self.shared, self.payout, self.paid_out, self.unpaid_since,
                    self.to_allocate, self.allocated, self.units_served, self.share_allocated,
                    self.fulfilment_change, self.settled, self.rejoined_on, self.financed_premiums,
                    self.financed_costs, self.claims, self.recoveries, self.totals);
  }
};

}  // namespace accrete
