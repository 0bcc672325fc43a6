// All that a calculation can find: entries, measurements, and events that must wait.
#pragma once

#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "ledger/chart/measurement.h"
#include "ledger/entry.h"

namespace accrete {

// An event that cannot apply yet.
struct Pending {
  EventRef event;
  Date date;
  // What holds it up, such as "group g1". A close can wait for several groups.
  std::string subject;
  // In a commit, an empty reason says that it is pending no longer.
  std::string reason;

  friend bool operator==(const Pending&, const Pending&) = default;
  static auto Fields(auto& self) {
    return std::tie(self.event, self.date, self.subject, self.reason);
  }
};

struct Outcome {
  std::vector<Entry> entries;
  std::vector<Measurement> measurements;
  std::vector<Pending> pending;

  // An entry without postings is left out.
  void Post(Entry entry);
  void Post(EntryHeader header, Lines lines) { Post(Entry(std::move(header), std::move(lines))); }
  void Append(Outcome other);
  void AppendAll(std::vector<Outcome> others);

  friend bool operator==(const Outcome&, const Outcome&) = default;
  static auto Fields(auto& self) { return std::tie(self.entries, self.measurements, self.pending); }
};

// What must be appended to `before` for it to say what `after` says.
Outcome Difference(const Outcome& before, Outcome after);

}  // namespace accrete
