// On which days each feed has events in force, and so what the book usually receives.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "services/engine/checks/check.h"

namespace accrete {

// One kind of event from one source. Market data and sales also go by the name of their subject.
struct Stream {
  int payload = 0;
  std::string source;
  std::string name;

  friend auto operator<=>(const Stream&, const Stream&) = default;
};

// How many events a commit adds to each day of a stream, by the day's number.
using DayCounts = absl::flat_hash_map<int32_t, int64_t>;

void RecordHabits(Overlay& store, const BookId& book, uint64_t commit,
                  const std::map<Stream, DayCounts>& streams);

// The days of a stream in the time by which the inspection's periods are judged.
struct StreamDays {
  // Rising.
  std::vector<Date> days;
  // That of the last.
  std::string source;

  [[nodiscard]] std::span<const Date> Through(Date end) const {
    return {days.begin(), std::ranges::upper_bound(days, end)};
  }
};

// The inspection must have a period. The first go by source, and are the kinds without a name.
std::map<Stream, StreamDays> FeedsOf(const Inspection& in);
absl::flat_hash_map<std::string, StreamDays> NamedStreamsOf(const Inspection& in, int payload);

// Whether a stream came regularly, and has been silent for longer than it usually is at a close. It
// goes by the 12 periods before `end`, and 13 months at least. With `daily`, one that comes each
// day is overdue within its period too.
bool IsOverdue(const Inspection& in, const StreamDays& stream, Date end, bool daily);

}  // namespace accrete
