// What one measurement of a group leaves for the next. Liabilities are positive.
#pragma once

#include <tuple>
#include <vector>

#include "calculators/contracts/discounting.h"
#include "calculators/investments/pool.h"

namespace accrete {

// The incurred claims of one accident year.
struct ClaimsYear {
  int year = 0;
  // The curve that profit or loss follows, unless that is the current one.
  Curve locked;
  // What is still expected to be paid, overdue amounts included.
  Flows outstanding;
  Money paid;
  Carried cash_flows;
  Money oci;
  Carried risk_adjustment;

  static auto Fields(auto& self) {
    return std::tie(self.year, self.locked, self.outstanding, self.paid, self.cash_flows, self.oci,
                    self.risk_adjustment);
  }
};

// For reinsurance held: the loss component of one underlying group, and what is recovered of it.
struct Recovery {
  Money underlying;
  double recovered = 0;

  static auto Fields(auto& self) { return std::tie(self.underlying, self.recovered); }
};

struct GroupState {
  Date measured_on;
  // Flows dated up to here are past. At recognition that is the day before.
  Date past_through;
  Presentation presentation;

  // On the presentation curve. Their sum is A in docs/accounting.md. Under the premium allocation
  // approach the first is the whole liability for remaining coverage, but for a loss component.
  Carried cash_flows;
  Carried risk_adjustment;
  // What the current curve adds to each.
  Money cash_flows_oci;
  Money risk_adjustment_oci;
  // The part of that which `blend_with_current` has moved to profit or loss.
  Carried blended;
  Carried time_value;

  Carried csm;
  // What tranches have added to the CSM since the last close. It earns interest from their dates.
  Flows csm_added;
  Carried loss_component;
  Money acquisition_paid;
  Carried acquisition_recovered;

  std::vector<double> formula_rates;
  std::vector<double> initial_formula_rates;
  // The account balance that is due and unpaid, and the close that found it so.
  Money unpaid;
  EventRef unpaid_since;

  // Premium allocation: premiums less investment components so far, and what is earned of them.
  Money to_allocate;
  Carried allocated;
  double units_served = 0;
  double share_allocated = 0;

  std::vector<ClaimsYear> claims;
  // One for each cession.
  std::vector<Recovery> recoveries;
  // As in Measurement.
  std::vector<Figure> totals;

  [[nodiscard]] Valuation valuation() const { return {measured_on, past_through == measured_on}; }
  void Count(std::string_view total, double amount) {
    if (const Money rounded = Money::Round(amount); !rounded.zero())
      FigureNamed(totals, total) += rounded;
  }

  static auto Fields(auto& self) {
    return std::tie(self.measured_on, self.past_through, self.presentation, self.cash_flows,
                    self.risk_adjustment, self.cash_flows_oci, self.risk_adjustment_oci,
                    self.blended, self.time_value, self.csm, self.csm_added, self.loss_component,
                    self.acquisition_paid, self.acquisition_recovered, self.formula_rates,
                    self.initial_formula_rates, self.unpaid, self.unpaid_since, self.to_allocate,
                    self.allocated, self.units_served, self.share_allocated, self.claims,
                    self.recoveries, self.totals);
  }
};

}  // namespace accrete
