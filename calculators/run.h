// What a run of one lot or one group takes and gives.
//
// A run starts after a close and goes to the end of what is known. It returns a Period for each
// close that it passes, and a last one that is still open.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "calculators/market.h"
#include "calculators/working.h"
#include "ledger/outcome.h"

namespace accrete {

// Raised whenever the same events would give another journal. See `accrete upgrade`.
inline constexpr uint32_t kRulesVersion = 1;

// An event's content, with its place in time and in the log.
template <typename T>
struct Dated : T {
  Date date;
  EventRef event;
  // Of its amounts. Empty: the book's.
  std::string currency;
};

struct Close {
  Date date;
  EventRef event;
};

struct Period {
  // The date of the close, or Date::Max() for the open period.
  Date end = Date::Max();
  // What the next run needs in order to start here. Opaque to the caller.
  std::string state;
  Outcome outcome;

  static auto Fields(auto& self) { return std::tie(self.end, self.state, self.outcome); }
};

struct RunContext {
  const Market& market;
  // By date, one a day.
  std::span<const Close> closes;
  // Coupons and redemptions are posted up to here: the date of the book's latest event.
  Date horizon;
  // The period to start after, or null to start from the beginning.
  const Period* restart = nullptr;
  Working* working = nullptr;
  // The last month of the financial year, if groups are measured year to date.
  std::optional<int> year_end_month;

  [[nodiscard]] Date after() const { return restart != nullptr ? restart->end : Date::Min(); }
};

// Files a wait under the period in which its event is dated, unless that precedes the run.
inline void FileWait(const Wait& wait, const RunContext& context, std::vector<Period>& periods) {
  if (wait.date <= context.after()) return;
  for (Period& period : periods) {
    if (wait.date <= period.end) {
      period.outcome.waits.push_back(wait);
      return;
    }
  }
}

// A balance that is calculated unrounded and booked rounded, so that rounding never accumulates.
struct Carried {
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
  void Take(Money amount) {
    value += amount.value();
    booked += amount;
  }

  static auto Fields(auto& self) { return std::tie(self.value, self.booked); }
};

}  // namespace accrete
