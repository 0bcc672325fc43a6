// On which days each feed has events in force, and so what the book usually receives.
#pragma once

#include <absl/container/flat_hash_map.h>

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

// The time before a period's end by which it is judged: the last 12 periods, and 13 months at
// least.
class Habits {
 public:
  struct Days {
    // Rising.
    std::vector<Date> days;
    // That of the last.
    std::string source;
  };

  // The inspection must have a period.
  explicit Habits(const Inspection& in) : in_(in), end_(in.period_end.value()) {}

  // By source, for the kinds whose streams have no name.
  [[nodiscard]] std::map<Stream, Days> Feeds() const;
  // By name, whatever their source.
  [[nodiscard]] absl::flat_hash_map<std::string, Days> Of(int payload) const;

  // Whether a stream came regularly, and has now been silent for longer than it
  // usually is at a close. With `daily`, one that comes each day is overdue within its period too.
  [[nodiscard]] bool IsOverdue(std::span<const Date> days, bool daily) const;

 private:
  [[nodiscard]] std::span<const Date> Closes() const;
  [[nodiscard]] Date start() const;
  template <typename Visit>
  void Read(int payload, const Visit& visit) const;

  const Inspection& in_;
  Date end_;
};

}  // namespace accrete
