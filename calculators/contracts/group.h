// A recognised group: its terms, what has happened to it, and the markets around it.
#pragma once

#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "calculators/contracts/crediting.h"
#include "calculators/contracts/expectation.h"

namespace accrete {

// What one measurement of a group leaves for the next. Liabilities are positive.
struct GroupState {
  Date measured_on;
  // Flows dated up to here are past. At recognition that is the day before.
  Date past_through;
  Presentation presentation;

  // On the presentation curve. Their sum is A in docs/accounting.md.
  Carried cash_flows;
  Carried risk_adjustment;
  // What the current curve adds to each.
  Money cash_flows_oci;
  Money risk_adjustment_oci;
  // The part of that which `blend_with_current` has moved to profit or loss.
  Carried blended;

  Carried csm;
  Carried loss_component;
  Money acquisition_paid;
  Carried acquisition_recovered;

  std::vector<double> formula_rates;
  std::vector<double> initial_formula_rates;
  // The account balance that is due and unpaid, and the close that found it so.
  Money unpaid;
  EventRef unpaid_since;

  [[nodiscard]] Valuation valuation() const { return {measured_on, past_through == measured_on}; }

  static auto Fields(auto& self) {
    return std::tie(self.measured_on, self.past_through, self.presentation, self.cash_flows,
                    self.risk_adjustment, self.cash_flows_oci, self.risk_adjustment_oci,
                    self.blended, self.csm, self.loss_component, self.acquisition_paid,
                    self.acquisition_recovered, self.formula_rates, self.initial_formula_rates,
                    self.unpaid, self.unpaid_since);
  }
};

// The events of a list that are dated after `after`, up to and including `through`.
template <typename T>
std::span<const T> DatedIn(std::span<const T> list, Date after, Date through) {
  while (!list.empty() && list.front().date <= after) list = list.subspan(1);
  while (!list.empty() && list.back().date > through) list = list.first(list.size() - 1);
  return list;
}

struct Group {
  const Dated<Recognition>& terms;
  // None of these three is dated before the recognition.
  std::span<const Dated<Declaration>> declarations;
  std::span<const Dated<Reestimate>> reestimates;
  std::span<const DayCash> cash;
  const Market& market;
  // Null unless the group's measurement depends on it.
  const Pool* pool;
  Curve locked;

  [[nodiscard]] double end_time() const { return market.Time(terms.coverage_end); }

  // The rates under a formula, with the declarations up to a date.
  [[nodiscard]] Crediting CreditingWith(std::span<const double> formula_rates,
                                        Date declared_through) const;
  // The account at `date`, from actual cash up to `actual_through` and expected cash after that.
  // Payments from the end of cover on do not reduce it: they settle it.
  [[nodiscard]] double AccountBalance(Date date, const Crediting& crediting, Date actual_through,
                                      const Expectation& expectation) const;
  // Sets the payout that is expected on those terms, and returns it.
  double ExpectPayout(const Crediting& crediting, Date actual_through,
                      Expectation& expectation) const;
  // `presentation`, chosen at `chosen`, must outlive the result.
  [[nodiscard]] Discounting On(const Presentation& presentation, Valuation chosen) const;
};

}  // namespace accrete
