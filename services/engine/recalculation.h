// Finds the lots and groups that a commit affects, restarts each from its last close before the
// change, and appends the difference from what it had posted.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "services/engine/draft.h"
#include "services/engine/inputs.h"

namespace accrete {

// The changes that reach something, by their dates.
class Touches {
 public:
  void Add(Date date, CauseIndex cause) { causes_.try_emplace(date, cause); }
  void Add(const Touches& other, Date from, Date through);

  [[nodiscard]] bool empty() const { return causes_.empty(); }
  [[nodiscard]] Date first() const { return causes_.begin()->first; }
  // The latest change on or before a date, or else the first.
  [[nodiscard]] CauseIndex CauseOf(Date date) const;

 private:
  std::map<Date, CauseIndex> causes_;
};

class Recalculation {
 public:
  struct StandingChange {
    std::optional<GroupStanding> before;
    CauseIndex cause = 0;
  };

  explicit Recalculation(Draft& draft) : draft_(draft) {}

  // Files an event, other than cash in the book's currency, that comes into force or leaves it.
  void Take(const Fact& fact, EventRef ref, bool in_force, CauseIndex cause);
  void TakeCash(const GroupId& group, const DayCash& cash, CauseIndex cause);

  // The horizon is the date of the book's latest event, before and after this commit.
  void Run(const BookTerms& terms, Date old_horizon, Date horizon);

  // After Run: the groups that now take cash differently, and how any group takes it.
  [[nodiscard]] const std::map<GroupId, StandingChange>& standing_changes() const {
    return standing_changes_;
  }
  const std::optional<GroupStanding>& StandingOf(const GroupId& group);

 private:
  struct CashTouches {
    Touches all;
    Touches investment_components;
  };

  Profile& ProfileOf(const Subject& subject);
  void Describe(const Fact& fact, Profile& profile);
  void SpreadCash(Date last_close);
  void SpreadMarketsAndCloses(Date last_close, Date old_horizon, Date horizon);
  void SpreadPools(Date last_close);
  void SpreadToReinsurers(Date last_close);
  void SpreadCoupons(Date horizon);
  void Rerun(const Subject& subject, const Touches& touches, const Inputs& inputs,
             RunOptions options, Date old_horizon);
  void Remember(const SubjectRun& run, CauseIndex cause, Profile& profile);

  Draft& draft_;
  std::map<Subject, Profile> profiles_;
  std::map<Subject, Touches> subjects_;
  std::map<GroupId, CashTouches> cash_;
  // Curves and exchange rates.
  std::map<Subject, Touches> markets_;
  // The changes to lots and groups that also change their pools.
  std::map<Subject, Touches> pool_movers_;
  Touches closes_;
  // The latest event to leave force. Only that can move the horizon back.
  std::pair<Date, CauseIndex> withdrawal_ = {Date::Min(), 0};
  std::map<GroupId, StandingChange> standing_changes_;
};

}  // namespace accrete
