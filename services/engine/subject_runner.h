// Feeds the calculators from the store, as known at one commit.
#pragma once

#include <optional>
#include <vector>

#include "calculators/contracts/group_run.h"
#include "calculators/contracts/methods/treatment.h"
#include "services/engine/stored_market.h"

namespace accrete {

// The book's terms at a commit, if it was open.
std::optional<BookTerms> TermsAt(const EventSource& events, uint64_t commit);

// Records that a lot or a group has named a pool.
void JoinPool(Overlay& store, const BookId& book, const PoolId& pool, const Subject& subject);

struct RunOptions {
  std::span<const DatedRef> closes;
  Date horizon;
  const PeriodResult* restart = nullptr;
  Working* working = nullptr;
  // Replaces that of a group, and its changes of method, unless its terms rule that out.
  const Treatment* treatment = nullptr;
  // A group's cash totals, if they have been read already.
  const std::vector<DayCash>* cash = nullptr;
};

struct SubjectRun {
  std::vector<PeriodResult> periods;
  // As in Dependencies.
  Date start = Date::Max();
  Date end = Date::Max();
  std::optional<Date> next_coupon;
  std::optional<CashTerms> cash_terms;
  // Why the group kept its own treatment.
  std::string untreated;

  // All of the periods together.
  [[nodiscard]] Outcome outcome() const;
};

// It keeps the curves and pools that it loads. Any number of threads may use it.
class SubjectRunner {
 public:
  SubjectRunner(const EventSource& events, const BookTerms& terms, uint64_t commit)
      : events_(events), terms_(terms), commit_(commit), market_(events, terms, commit) {}

  // Runs a lot, a group, a manual entry or old balances.
  [[nodiscard]] SubjectRun Run(const Subject& subject, const RunOptions& options) const;
  // A run loads what it needs. Loading pools beforehand spares runs from waiting for one another.
  // NOLINTNEXTLINE(modernize-use-nodiscard)
  const Pool& LoadPool(const PoolId& pool, const std::string& currency) const;

 private:
  [[nodiscard]] SubjectRun RunLotNamed(const LotId& lot, const RunContext& context) const;
  [[nodiscard]] SubjectRun RunGroupNamed(const GroupId& group, const RunOptions& options,
                                         const RunContext& context) const;
  [[nodiscard]] SubjectRun RunManual(const Subject& subject, Working* working) const;
  [[nodiscard]] SubjectRun RunOld(const Subject& subject) const;

  [[nodiscard]] std::vector<DatedRef> Under(const Subject& subject) const;
  [[nodiscard]] ParsedEvent Load(EventRef ref) const {
    return ParseEvent(events_.Get(ref), terms_.currency);
  }
  [[nodiscard]] LoadedLot LoadLot(const LotId& lot) const;
  [[nodiscard]] ValidGroup LoadGroup(const GroupId& group,
                                     const Treatment* treatment = nullptr) const;
  [[nodiscard]] GroupInputs InputsOf(const GroupId& group,
                                     const std::vector<DayCash>* cash = nullptr) const;
  [[nodiscard]] UnderlyingLosses LossesOf(const GroupId& group, Date after,
                                          RunContext context) const;

  const EventSource& events_;
  BookTerms terms_;
  uint64_t commit_;
  StoredMarket market_;
  Cache<LotId, LoadedLot> pooled_lots_;
  Cache<std::pair<PoolId, std::string>, Pool> pools_;
};

}  // namespace accrete
