// Events are indexed by what they are about, so that a late one finds all that it affects.
#pragma once

#include <vector>

#include "calculators/run.h"
#include "ledger/log/key.h"
#include "ledger/log/view.h"
#include "ledger/subject.h"

namespace accrete {

inline Key KeyOf(Table table, const BookId& book, const Subject& subject) {
  return Key(table, book).Byte(static_cast<uint8_t>(subject.kind)).Text(subject.name);
}

// An event comes into force at a commit, or leaves it.
struct IndexRecord {
  DatedRef dated;
  uint64_t commit = 0;
  bool in_force = false;

  static auto Fields(auto& self) { return std::tie(self.dated, self.commit, self.in_force); }
};

// Puts an event in or out of force under a subject, from a commit on. The history is kept.
void IndexEvent(Overlay& store, const BookId& book, const Subject& subject, DatedRef dated,
                uint64_t commit, bool in_force);

// The subject's events in force at a commit, by date and then by arrival.
std::vector<DatedRef> EventsOf(const View& view, const BookId& book, const Subject& subject,
                               uint64_t commit, Date after = Date::Min(),
                               Date through = Date::Max());

// All that happened to the subject's events up to a commit: by date, by arrival, and then by
// commit.
std::vector<IndexRecord> HistoryOf(const View& view, const BookId& book, const Subject& subject,
                                   uint64_t commit);

// The first close of each day.
std::vector<DatedRef> ClosesAt(const View& view, const BookId& book, uint64_t commit);

}  // namespace accrete
