// Restarts one subject from its last close before the change, and keeps what the next commit needs.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <span>

#include "services/engine/dirty_subject.h"
#include "services/engine/subject_runner.h"

namespace accrete {

// A group now takes cash differently.
struct CashTermsChange {
  std::optional<CashTerms> before;
  CauseIndex cause = 0;
};

// The horizon is the date of the book's latest event, before and after this commit.
struct Horizons {
  Date before;
  Date after;
};

// What all subjects of a commit are run on.
struct RerunSetting {
  const Draft& draft;
  const SubjectRunner& runner;
  std::span<const DatedRef> closes;
  // The same before this commit. The stored periods end at those closes.
  const SubjectRunner& earlier_runner;
  std::span<const DatedRef> earlier_closes;
  Horizons horizons;
  // Those whose groups may ask about them.
  std::set<PoolId> pools;

  // The earlier closes after a day, from a subject's start on.
  [[nodiscard]] std::span<const DatedRef> ClosesOf(const Dependencies& of, Date after = Date::Min(),
                                                   Date through = Date::Max()) const;
  [[nodiscard]] std::optional<PeriodResult> StoredRestartOf(const DirtySubject& dirty) const;
};

// Runs some subjects on one thread. Its changes are its own until all have run. Each run returns
// the difference from what the subject had posted.
class RerunTask {
 public:
  explicit RerunTask(const RerunSetting& setting)
      : setting_(setting), book_(setting.draft.book()), changes_(&setting.draft.store) {}

  Outcome RunLot(DirtySubject& dirty);
  // Any subject but a lot.
  Outcome Run(const SubjectRunner& runner, DirtySubject& dirty,
              const std::optional<PeriodResult>& restart);
  // Keeps what is new of the pools that the runner has loaded.
  void KeepPools(const SubjectRunner& runner) { runner.pools().Keep(changes_, setting_.closes); }

  void Finish(Overlay& store, std::map<GroupId, CashTermsChange>& cash_terms_changes);

 private:
  [[nodiscard]] std::optional<PeriodResult> RestartOf(const DirtySubject& dirty,
                                                      const KeptLot& kept, bool foreign) const;
  [[nodiscard]] Outcome PostedBy(KeptLot kept, const std::optional<PeriodResult>& restart) const;
  void Keep(const Lot* lot, const SubjectRun& run, Date after, KeptLot& kept) const;
  void Remember(const SubjectRun& run, DirtySubject& dirty);
  [[nodiscard]] Outcome WithCorrectionsMarked(Outcome change, const DirtySubject& dirty) const;

  const RerunSetting& setting_;
  const BookId& book_;
  Overlay changes_;
  std::map<GroupId, CashTermsChange> cash_terms_changes_;
};

// Calls `visit` for each lot that has a coupon due by a date, with the coupon's.
void ForEachDueLot(const Draft& draft, Date through,
                   const std::function<void(const Subject&, Date)>& visit);

}  // namespace accrete
