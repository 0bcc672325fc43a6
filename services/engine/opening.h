// Which book_opened is in force: the earliest. Once a book has entries, its currency is fixed.
#pragma once

#include <map>
#include <optional>

#include "services/engine/reversals.h"

namespace accrete {

struct OpeningChange {
  // Each is empty while the book is not open.
  std::optional<BookTerms> before;
  std::optional<BookTerms> after;
  CauseIndex cause = 0;
};

// Takes in the openings that arrive, are reversed or are restored. Those that disagree with the one
// in force wait.
OpeningChange ApplyOpenings(Draft& draft, const std::map<EventRef, ReversalChange>& reversals,
                            const BookSummary& previous);

}  // namespace accrete
