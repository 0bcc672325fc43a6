// The events of a group or a pool that still count, so that a close reads no others.
#pragma once

#include <memory>

#include "calculators/contracts/methods/treatment.h"
#include "calculators/contracts/pool_members.h"
#include "services/engine/known_book.h"

namespace accrete {

// Puts such an event in or out of force. `last_day` is the later of its date and its due date.
void IndexInput(Overlay& store, const BookId& book, const v1::Event& event,
                const EventTraits& traits, DatedRef dated, Date last_day, bool in_force);

// What may be left out of a group.
struct LeftOut {
  // The events that were restated by the end of this day.
  Date restated_by = Date::Min();
  // The cash, and the other events, that had passed by the end of this one.
  Date passed_by = Date::Min();
};

struct StoredGroup : LoadedGroup {
  // As in CashByDay.
  bool worth_folding = false;
};

// Nothing is left out unless `known` is the head. `treatment` may be null. The first has no cash in
// the book's currency.
ValidGroup ValidEventsOf(const KnownBook& known, const GroupId& group, LeftOut left_out,
                         const Treatment* treatment = nullptr);
std::shared_ptr<const StoredGroup> LoadGroup(const KnownBook& known, const GroupId& group,
                                             LeftOut left_out,
                                             const Treatment* treatment = nullptr);

PoolEvents LoadPoolEvents(const KnownBook& known, const PoolId& pool);

}  // namespace accrete
