#include "services/engine/opening.h"

#include <fmt/core.h>

#include "services/engine/periods.h"
#include "services/engine/subject_runner.h"

namespace accrete {
namespace {

// Returns the cause of the last change, if there is any.
std::optional<CauseIndex> IndexOpenings(Draft& draft,
                                        const std::map<EventRef, ReversalChange>& reversals) {
  std::optional<CauseIndex> last;
  const auto index = [&](const v1::Event& event, EventRef ref, ReversalChange change) {
    if (!event.has_book_opened()) return;
    IndexEvent(draft.store, draft.book(), {Subject::Kind::kOpenings},
               {Date::Parse(event.date()), ref}, draft.commit(), !change.reversed);
    last = change.cause;
  };
  const auto& arrivals = draft.events.arrivals().events;
  for (CauseIndex i = 0; i < arrivals.size(); ++i) {
    if (arrivals[i].Is(v1::Event::kBookOpened))
      index(arrivals[i].Decoded(), {draft.commit(), i}, {.cause = i});
  }
  for (const auto& [ref, change] : reversals) index(draft.events.Get(ref), ref, change);
  return last;
}

}  // namespace

OpeningChange ApplyOpenings(Draft& draft, const std::map<EventRef, ReversalChange>& reversals,
                            const BookSummary& previous) {
  const std::optional<BookTerms> before = TermsAt(draft.events, draft.commit() - 1);
  const std::optional<CauseIndex> cause = IndexOpenings(draft, reversals);
  if (!cause) return {before, before};

  const Subject openings{Subject::Kind::kOpenings};
  const Subject in_force{Subject::Kind::kTerms};
  const auto index_terms = [&](const BookTerms& terms, DatedRef dated, bool applies) {
    IndexEvent(draft.store, draft.book(), in_force, dated, draft.commit(), applies);
    if (terms.transition_date)
      IndexEvent(draft.store, draft.book(), {Subject::Kind::kCloses},
                 {*terms.transition_date, dated.event}, draft.commit(), applies);
  };
  for (const DatedRef& dated : EventsOf(draft.store, draft.book(), in_force, draft.commit())) {
    index_terms(*before, dated, false);
  }
  OpeningChange change{.before = before, .cause = *cause};
  PeriodResult period;
  for (const DatedRef& dated : EventsOf(draft.store, draft.book(), openings, draft.commit())) {
    const auto terms = ParseEvent(draft.events.Get(dated.event), {}).Get<BookTerms>();
    const auto hold = [&](std::string reason) {
      period.outcome.pending.push_back({dated.event, dated.date, "opening", std::move(reason)});
    };
    if (!previous.turnover.zero() && terms.currency != previous.currency) {
      hold(fmt::format("the book has entries in {}; reverse this, and open another book for {}",
                       previous.currency.code(), terms.currency.code()));
    } else if (!change.after) {
      change.after = terms;
      index_terms(terms, dated, true);
    } else if (terms != *change.after) {
      hold("the book is already open on other terms; reverse one of the two openings");
    }
  }
  draft.outcome.Append(ReplacePeriods(draft.store, draft.book(), openings, {}, {period}));
  return change;
}

}  // namespace accrete
