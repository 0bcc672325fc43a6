// Sorts a group's events into those that fit its terms and those that are pending.
#pragma once

#include <vector>

#include "calculators/contracts/methods/method_change.h"

namespace accrete {

struct ValidGroup {
  // At most one recognition is left: the earliest whose curves and exchange rate are published.
  // Without one, only prepayments are.
  GroupEvents events;
  // One for each change of method.
  std::vector<Amendment> amendments;
  std::vector<Pending> pending;
  // The events that no longer counted at the end of this day may be left out.
  Date loaded_after = Date::Min();

  [[nodiscard]] const Dated<Recognition>* terms() const {
    return events.recognitions.empty() ? nullptr : &events.recognitions.front();
  }
  // The terms that a measurement on `date` follows.
  [[nodiscard]] const Dated<Recognition>& TermsOn(Date date) const;
  [[nodiscard]] bool DependsOnPool() const;
  [[nodiscard]] std::string subject() const { return "group " + events.group.text(); }
};

// What a recognised group's measurement counts, of its totals in the book's currency and its other
// cash.
std::vector<DayCash> CountedCash(const ValidGroup& group, std::vector<DayCash> totals);

ValidGroup Validate(GroupEvents events, const Market& market, std::optional<Date> transition_date);

}  // namespace accrete
