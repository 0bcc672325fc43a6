// What a group's run keeps from one close to the next, period by period or year to date.
#pragma once

#include <optional>
#include <vector>

#include "calculators/contracts/state.h"
#include "calculators/run.h"

namespace accrete {

// Where the next close starts from. Ordinarily that is the last measurement. Year to date it is the
// last one of an earlier year, and what was posted since is taken off again (IFRS 17.B137).
struct Checkpoint {
  GroupState latest;
  std::optional<GroupState> year_start;
  std::vector<Entry> posted_since;
  EventRef closed_by;

  [[nodiscard]] const GroupState& start() const { return year_start ? *year_start : latest; }
  // As in PeriodResult. A running account is rolled from its last anniversary.
  [[nodiscard]] Date LooksBackTo(const Recognition& terms) const;
  // Where a measurement on `date` starts from. Without a last month, the book has no year to date.
  [[nodiscard]] Checkpoint For(Date date, std::optional<int> year_end_month) const;
  // Takes in a close that was measured from start(). Returns what it adds to what is posted.
  [[nodiscard]] std::vector<Entry> Advance(DatedRef close, GroupState state,
                                           std::vector<Entry> entries);

  static auto Fields(auto& self) {
    return std::tie(self.latest, self.year_start, self.posted_since, self.closed_by);
  }
};

}  // namespace accrete
