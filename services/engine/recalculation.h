// Finds the lots and groups that a commit affects, and from which date, and has them run again.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "services/engine/rerun.h"

namespace accrete {

class Recalculation {
 public:
  explicit Recalculation(Draft& draft) : draft_(draft) {}

  // Indexes an event, other than cash in the book's currency, that comes into force or leaves it.
  void Take(const v1::Event& event, const ParsedEvent& parsed, const EventTraits& traits,
            EventRef ref, bool in_force, CauseIndex cause);
  // For each group, with all of its cash so far.
  void TakeCash(const GroupId& group, DirtyCashDates dates) {
    cash_.emplace_back(group, std::move(dates));
  }

  void Run(const BookTerms& terms, Horizons horizons);

  // After Run: the groups that now take cash differently, and how any group takes it.
  [[nodiscard]] const std::map<GroupId, CashTermsChange>& cash_terms_changes() const {
    return cash_terms_changes_;
  }
  const std::optional<CashTerms>& CashTermsOf(const GroupId& group);

 private:
  DirtySubject& Dirty(const Subject& subject);
  void Describe(const ParsedEvent& parsed, const EventTraits& traits, Dependencies& dependencies);
  void PropagateSecurities();
  void PropagateCash(Date last_close);
  // Those of a kind up to another that are held, in order.
  std::vector<DirtySubject*> Held(Subject::Kind first, Subject::Kind last);
  // Holds every group, and the settled lots that markets, closes or the horizon may reach.
  void HoldAll(Horizons horizons);
  void ReachByMarketsAndCloses(DirtySubject& dirty, Date last_close, Horizons horizons) const;
  [[nodiscard]] std::set<PoolId> FollowedPools() const;
  void PropagatePools(Date last_close, bool may_spare);
  void PropagateToReinsurers(Date last_close);

  Draft& draft_;
  std::map<Subject, DirtySubject> subjects_;
  std::vector<std::pair<GroupId, DirtyCashDates>> cash_;
  // Curves, exchange rates and indices.
  std::map<Subject, DirtyDates> markets_;
  // Their prices, and their sales.
  std::map<Subject, DirtyDates> securities_;
  // At first, the pools that have events of their own.
  MovedPools pools_;
  DirtyDates closes_;
  // The latest event to leave force. Only that can move the horizon back.
  std::pair<Date, CauseIndex> withdrawal_ = {Date::Min(), 0};
  std::map<GroupId, CashTermsChange> cash_terms_changes_;
};

}  // namespace accrete
