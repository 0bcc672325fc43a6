// Posts each cash event's own entry, or holds it until its group is recognised.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <vector>

#include "services/engine/recalculation.h"

namespace accrete {

class CashBook {
 public:
  CashBook(Draft& draft, Recalculation& recalculation)
      : draft_(draft), recalculation_(recalculation) {}

  void Expect(size_t events) { changes_.reserve(changes_.size() + events); }
  // Takes an event that comes into force or leaves it.
  void Take(Dated<Cash> cash, bool in_force, CauseIndex cause);
  // Before the groups are recalculated, and again if more is taken. Returns the days that it
  // reaches.
  DirtyDates WriteTotals();
  // After that. Earlier cash is posted again where its group's recognition has changed.
  void Post(const BookTerms& terms, std::optional<Date> earlier_transition);

 private:
  struct Change {
    Dated<Cash> cash;
    bool in_force;
    CauseIndex cause;
    // In `groups_`.
    uint32_t group;
  };
  struct GroupCash {
    GroupId name;
    // In `changes_`.
    std::vector<uint32_t> changes;
    const std::optional<CashTerms>* cash_terms = nullptr;
  };

  void PostArrivals(std::optional<Date> transition);
  void AddEarlierCash(const Currency& currency);

  Draft& draft_;
  Recalculation& recalculation_;
  std::vector<Change> changes_;
  std::vector<GroupCash> groups_;
  absl::flat_hash_map<GroupId, uint32_t> group_numbers_;
};

}  // namespace accrete
