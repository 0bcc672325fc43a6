// Posts each cash event's own entry, or holds it until its group is recognised.
#pragma once

#include <vector>

#include "services/engine/recalculation.h"

namespace accrete {

class CashBook {
 public:
  CashBook(Draft& draft, Recalculation& recalculation)
      : draft_(draft), recalculation_(recalculation) {}

  // Takes an event that comes into force or leaves it.
  void Take(Dated<Cash> cash, bool in_force, CauseIndex cause);
  // Before the groups are recalculated.
  void WriteTotals();
  // After that. Earlier cash is posted again where its group's recognition has changed.
  void Post(const Currency& currency);

 private:
  struct Change {
    Dated<Cash> cash;
    bool in_force;
    CauseIndex cause;
  };

  void AddEarlierCash(const Currency& currency);
  static void Book(const Change& change, const std::optional<GroupStanding>& standing,
                   Outcome& into);

  Draft& draft_;
  Recalculation& recalculation_;
  std::vector<Change> changes_;
};

}  // namespace accrete
