// Timestamps with an offset from UTC, whose day depends on the zone of the book.
#pragma once

#include <absl/time/time.h>

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "ledger/date.h"

namespace accrete {

// The time of day in a cell, as in "23:30:00-05:00".
struct WrittenTime {
  // Nothing unless `text`, which follows the date, names a zone or an offset.
  static std::optional<WrittenTime> From(std::string_view text);

  int minutes = 0;
  // Nothing for a name such as "EST", which has several meanings.
  std::optional<int> offset_minutes;
  // The name is that of GMT's summer time.
  bool is_bst = false;
};

// Finds the day of each timestamp of a table.
class TimeZones {
 public:
  // `stated` is the flag's value, and may be empty. Throws BadInput.
  explicit TimeZones(const std::string& stated);

  // Every timestamp must be seen before any is read.
  void See(Date day, const WrittenTime& time);
  // In the stated zone. Without one it is the day as written, unless that would be another in a
  // zone that the table also uses. Throws BadInput with what follows the value in a message.
  [[nodiscard]] Date DayOf(Date day, const WrittenTime& time) const;

 private:
  [[nodiscard]] bool DiffersOnlyBySummerTime() const;

  std::optional<absl::TimeZone> zone_;
  // By offset: the months in which it occurs, a bit for each.
  std::map<int, uint32_t> months_;
  // By half-year and offset: the first and the last instant. Clocks change once in each.
  std::map<std::pair<int, int>, std::pair<absl::Time, absl::Time>> spans_;
};

}  // namespace accrete
