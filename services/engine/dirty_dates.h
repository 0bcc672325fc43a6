// The changes that reach a lot, a group or a market, by their dates.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "services/engine/draft.h"

namespace accrete {

class DirtyDates {
 public:
  // A day keeps its first cause.
  void Add(Date date, CauseIndex cause) {
    const auto at = std::ranges::lower_bound(causes_, date, {}, &DayCause::first);
    if (at == causes_.end() || at->first != date) causes_.emplace(at, date, cause);
  }
  void Add(const DirtyDates& other, Date from = Date::Min(), Date through = Date::Max()) {
    if (&other == this) return;
    for (const auto& [date, cause] : other.causes_) {
      if (date >= from && date <= through) Add(date, cause);
    }
  }

  [[nodiscard]] bool empty() const { return causes_.empty(); }
  [[nodiscard]] Date first() const { return causes_.front().first; }
  // The latest change on or before a date, or else the first.
  [[nodiscard]] CauseIndex CauseOf(Date date) const {
    const auto next = std::ranges::upper_bound(causes_, date, {}, &DayCause::first);
    return (next == causes_.begin() ? next : next - 1)->second;
  }

 private:
  using DayCause = std::pair<Date, CauseIndex>;
  std::vector<DayCause> causes_;
};

struct DirtyCashDates {
  DirtyDates all;
  DirtyDates investment_components;
  // All that they may add to a pool's cash, if each counts on the day that it is paid.
  std::optional<double> rise = 0;
};

}  // namespace accrete
