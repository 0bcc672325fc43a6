// Finds the lots and groups that a commit affects, and from which date, and has them run again.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "services/engine/rerun.h"

namespace accrete {

class Recalculation {
 public:
  explicit Recalculation(Draft& draft) : draft_(draft) {}

  // Files an event, other than cash in the book's currency, that comes into force or leaves it.
  void Take(const Fact& fact, EventRef ref, bool in_force, CauseIndex cause);
  // Once for each group.
  void TakeCash(const GroupId& group, CashTouches touches) {
    cash_.emplace_back(group, std::move(touches));
  }

  void Run(const BookTerms& terms, Horizons horizons);

  // After Run: the groups that now take cash differently, and how any group takes it.
  [[nodiscard]] const std::map<GroupId, StandingChange>& standing_changes() const {
    return standing_changes_;
  }
  const std::optional<GroupStanding>& StandingOf(const GroupId& group);

 private:
  Tracked& Track(const Subject& subject);
  void Describe(const Fact& fact, Profile& profile);
  void SpreadCash(Date last_close);
  void SpreadMarketsAndCloses(Date last_close, Horizons horizons);
  void SpreadPools(Date last_close);
  void SpreadToReinsurers(Date last_close);

  Draft& draft_;
  std::map<Subject, Tracked> subjects_;
  std::vector<std::pair<GroupId, CashTouches>> cash_;
  // Curves, exchange rates and indices.
  std::map<Subject, Touches> markets_;
  Touches closes_;
  // The latest event to leave force. Only that can move the horizon back.
  std::pair<Date, CauseIndex> withdrawal_ = {Date::Min(), 0};
  std::map<GroupId, StandingChange> standing_changes_;
};

}  // namespace accrete
