// Policy-level cash. Each event posts its own entry, and reaches measurement as a daily total.
#pragma once

#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "calculators/contracts/terms/events.h"

namespace accrete {

// All that a cash event needs to know of its group.
struct CashTerms {
  // For a group that came in at the transition, the day after that.
  Date recognised_on;
  Dimensions dimensions;
  std::string currency;
  bool reinsurance = false;
  bool premiums_billed = false;
  bool investment_components_billed = false;
  bool expense_acquisition_costs = false;
  bool without_history = false;
  std::optional<Date> account_end;
  bool universal_life = false;
  bool lends = false;

  static CashTerms Of(const Dated<Recognition>& terms);

  friend bool operator==(const CashTerms&, const CashTerms&) = default;
  static auto Fields(auto& self) {
    return std::tie(self.recognised_on, self.dimensions, self.currency, self.reinsurance,
                    self.premiums_billed, self.investment_components_billed,
                    self.expense_acquisition_costs, self.without_history, self.account_end,
                    self.universal_life, self.lends);
  }
};

// Why an event of a group must wait, if it is dated before any recognition.
std::string NotRecognisedOn(Date date);

inline constexpr const char* kBeforeTransition =
    "the group came in at the transition, so its events must be dated after that day; reverse this "
    "event";

// Why the group cannot take this event. Nothing if it can.
std::optional<std::string> WhyPending(const Dated<Cash>& cash,
                                      const std::optional<CashTerms>& group);

// Appends the event's entry, if it has one.
void PostCash(const Dated<Cash>& cash, const CashTerms& group, Outcome& outcome);

// The same for cash in the book's currency, which is opening balance up to the transition. If the
// group cannot take the event, it is pending.
void BookCash(const Dated<Cash>& cash, const std::optional<CashTerms>& group,
              std::optional<Date> transition_date, Outcome& outcome);

DayCash TotalsOf(const Dated<Cash>& cash);

// Of totals by date, what the group's measurement counts: amounts due in place of those paid where
// they are billed, and nothing of the events that do not fit the group.
std::vector<DayCash> Counted(std::vector<DayCash> totals, const CashTerms& group);

}  // namespace accrete
