// The opening balances of a book that was already in force (IFRS 17.C3-C4).
#pragma once

#include <vector>

#include "calculators/event_traits.h"
#include "calculators/run.h"

namespace accrete {

struct OldBalances {
  struct Line {
    Posting balance;
    bool derecognised = false;
  };
  std::vector<Line> lines;
  Dimensions dimensions;

  [[nodiscard]] static EventTraits traits() {
    return EventTraits({Subject::Kind::kOldBalances}).NamedByIdentity();
  }
};

Outcome RunOldBalances(const Dated<OldBalances>& old, std::optional<Date> transition_date);

// An entry dated up to the transition, as it opens the book on that day: retained earnings take
// its profit. They take its cash too, unless `keep_cash`, since the old books bring that forward.
Entry AsOpening(const Entry& entry, DatedRef transition, bool keep_cash = false);

// Turns all that a run has up to the transition into opening balances, and says of each of its
// measurements that it is fully retrospective, unless that says otherwise. `opened` is the first
// event of the lot or the group.
void FoldHistory(std::vector<PeriodResult>& periods, Date transition_date, DatedRef opened);

}  // namespace accrete
