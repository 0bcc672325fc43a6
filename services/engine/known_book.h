// A book's events and markets as known at one commit, for the calculators.
#pragma once

#include <optional>
#include <utility>
#include <variant>
#include <vector>

#include "services/engine/stored_market.h"

namespace accrete {

// Any number of threads may read it.
struct KnownBook {
  // `last_day` may be given only for the latest commit, which the engine's own records describe.
  // They then spare it the events that no longer count, and it answers for no later day.
  KnownBook(const EventSource& source, const BookTerms& in_force, uint64_t number,
            std::optional<Date> last_day)
      : events(source),
        terms(in_force),
        commit(number),
        is_head(last_day.has_value()),
        through(last_day.value_or(Date::Max())),
        market(source, in_force, number) {}

  [[nodiscard]] const View& view() const { return events.view(); }
  [[nodiscard]] const BookId& book() const { return events.book(); }
  [[nodiscard]] std::vector<DatedRef> Under(const Subject& subject, Date after = Date::Min(),
                                            Date last = Date::Max()) const {
    return EventsOf(view(), book(), subject, commit, after, last);
  }
  [[nodiscard]] ParsedEvent Parse(EventRef ref) const {
    return ParseEvent(events.Get(ref), terms.currency);
  }

  const EventSource& events;
  BookTerms terms;
  uint64_t commit;
  bool is_head;
  Date through;
  StoredMarket market;
  // By day, the first commit that has cash of a later one.
  Cache<Date, uint64_t> first_with_cash;
  Cache<SecurityId, SalesByLot> sales_by_lot;
};

// `Family` is the variant of the kinds that `events` takes. One without an Add does not compile.
template <typename Family>
void AddTo(auto& events, ParsedEvent parsed, EventRef ref) {
  std::visit(
      [&]<typename Kind>(Kind& kind) {
        events.Add(Dated<Kind>{std::move(kind), parsed.date, ref, parsed.currency});
      },
      std::get<Family>(parsed.payload));
}

}  // namespace accrete
