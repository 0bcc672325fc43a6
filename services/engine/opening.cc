#include "services/engine/opening.h"

#include <fmt/core.h>

#include "services/engine/inputs.h"
#include "services/engine/periods.h"

namespace accrete {
namespace {

// Returns the cause of the last change, if there is any.
std::optional<CauseIndex> FileOpenings(Draft& draft, const std::map<EventRef, Turn>& turns) {
  std::optional<CauseIndex> last;
  const auto file = [&](const v1::Event& event, EventRef ref, Turn turn) {
    if (!event.has_book_opened()) return;
    File(draft.store, draft.book(), {Subject::Kind::kOpenings}, {Date::Parse(event.date()), ref},
         draft.commit(), !turn.reversed);
    last = turn.cause;
  };
  const auto& arrivals = draft.events.arrivals().events;
  for (CauseIndex i = 0; i < arrivals.size(); ++i) {
    if (arrivals[i].Is(v1::Event::kBookOpened))
      file(arrivals[i].Decoded(), {draft.commit(), i}, {.cause = i});
  }
  for (const auto& [ref, turn] : turns) file(draft.events.Get(ref), ref, turn);
  return last;
}

}  // namespace

OpeningChange ApplyOpenings(Draft& draft, const std::map<EventRef, Turn>& turns,
                            const Standing& previous) {
  const std::optional<BookTerms> before = TermsAt(draft.events, draft.commit() - 1);
  const std::optional<CauseIndex> cause = FileOpenings(draft, turns);
  if (!cause) return {before, before};

  const Subject openings{Subject::Kind::kOpenings};
  const Subject in_force{Subject::Kind::kTerms};
  const auto file_terms = [&](const BookTerms& terms, Filed filed, bool applies) {
    File(draft.store, draft.book(), in_force, filed, draft.commit(), applies);
    if (terms.transition_date)
      File(draft.store, draft.book(), {Subject::Kind::kCloses},
           {*terms.transition_date, filed.event}, draft.commit(), applies);
  };
  for (const Filed& filed : FiledUnder(draft.store, draft.book(), in_force, draft.commit())) {
    file_terms(*before, filed, false);
  }
  OpeningChange change{.before = before, .cause = *cause};
  Period period;
  for (const Filed& filed : FiledUnder(draft.store, draft.book(), openings, draft.commit())) {
    const auto terms = std::get<BookTerms>(ParseEvent(draft.events.Get(filed.event), {}).payload);
    const auto wait = [&](std::string reason) {
      period.outcome.waits.push_back({filed.event, filed.date, "opening", std::move(reason)});
    };
    if (!previous.turnover.zero() && terms.currency != previous.currency) {
      wait(fmt::format("the book has entries in {}; reverse this, and open another book for {}",
                       previous.currency.code(), terms.currency.code()));
    } else if (!change.after) {
      change.after = terms;
      file_terms(terms, filed, true);
    } else if (terms != *change.after) {
      wait("the book is already open on other terms; reverse one of the two openings");
    }
  }
  draft.outcome.Append(ReplacePeriods(draft.store, draft.book(), openings, {}, {period}));
  return change;
}

}  // namespace accrete
