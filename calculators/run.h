// What a run of one lot or one group takes and gives.
//
// A run starts after a close and goes to the end of what is known. It returns a result for each
// close that it passes, and a last one that is still open.
#pragma once

#include <cstdint>
#include <exception>
#include <span>
#include <string>
#include <tuple>
#include <type_traits>
#include <vector>

#include "calculators/market.h"
#include "calculators/working.h"
#include "ledger/outcome.h"

namespace accrete {

// Raised whenever the same events would give another journal. See `accrete upgrade`.
inline constexpr uint32_t kRulesVersion = 2;

// The program that calculates under a version of the rules, as in "Accrete 0.1.0".
inline std::string ReleaseWithRules(uint32_t version) {
  if (version == 1) return "Accrete 0.1.0";
  return version == 2 ? "Accrete 0.2.0"
                      : "The Accrete with rules version " + std::to_string(version);
}

// An event's content, with its place in time and in the log.
template <typename T>
struct Dated : T {
  Date date;
  EventRef event;
  // Of its amounts. Empty: the book's.
  std::string currency;

  static auto Fields(auto& self) {
    using Own =
        std::conditional_t<std::is_const_v<std::remove_reference_t<decltype(self)>>, const T, T>;
    return std::tie(static_cast<Own&>(self), self.date, self.event, self.currency);
  }
};

// For a ForEachList. That binds all members of its struct, so it cannot leave a new list out.
void VisitEach(auto& visit, auto&... lists) { (visit(lists), ...); }

// An event by its date and its place in the log.
struct DatedRef {
  Date date;
  EventRef event;

  static auto Fields(auto& self) { return std::tie(self.date, self.event); }
};

// What a run gives for the time up to one close.
struct PeriodResult {
  // The date of the close, or Date::Max() for the open period.
  Date end = Date::Max();
  // What the next run needs in order to start here. Opaque to the caller.
  std::string state;
  // As a rule, that run needs only what still holds at the end of this day, and what follows.
  Date looks_back_to = Date::Min();
  Outcome outcome;

  static auto Fields(auto& self) {
    return std::tie(self.end, self.state, self.looks_back_to, self.outcome);
  }
};

// A run was given a part of the history, and asks about a day outside it. Its caller runs it again
// with all, so that a figure never depends on how much was loaded.
class NeedsHistory : public std::exception {
 public:
  static void Unless(bool loaded) {
    if (!loaded) throw NeedsHistory();
  }
  [[nodiscard]] const char* what() const noexcept override {
    return "a calculation needs history that is not loaded";
  }
};

struct RunContext {
  const Market& market;
  // By date, one a day.
  std::span<const DatedRef> closes;
  // Coupons and redemptions are posted up to here: the date of the book's latest event.
  Date horizon;
  // The period to start after, or null to start from the beginning.
  const PeriodResult* restart = nullptr;
  Working* working = nullptr;
  // The last month of the financial year, if groups are measured year to date.
  std::optional<int> year_end_month;
  // All that is dated up to here is opening balance.
  std::optional<Date> transition_date;
  YearBounds accident_years;

  [[nodiscard]] Date after() const { return restart != nullptr ? restart->end : Date::Min(); }
};

// Adds a pending event to the period in which it is dated, unless that precedes the run.
inline void AddPending(const Pending& item, const RunContext& context,
                       std::vector<PeriodResult>& periods) {
  if (item.date <= context.after()) return;
  for (PeriodResult& period : periods) {
    if (item.date <= period.end) {
      period.outcome.pending.push_back(item);
      return;
    }
  }
}

// A balance that is calculated unrounded and booked rounded, so that rounding never accumulates.
struct RunningBalance {
  double value = 0;
  Money booked;

  // Each returns what must be posted.
  Money MoveTo(double target) {
    const Money change = Money::Round(target) - booked;
    value = target;
    booked += change;
    return change;
  }
  Money MoveBy(double change) { return MoveTo(value + change); }
  // Notes an exact amount that is posted elsewhere.
  void AddPosted(Money amount) {
    value += amount.value();
    booked += amount;
  }

  static auto Fields(auto& self) { return std::tie(self.value, self.booked); }
};

}  // namespace accrete
