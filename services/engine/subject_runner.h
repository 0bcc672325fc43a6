// Feeds the calculators from the store, as known at one commit.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "calculators/contracts/group_run.h"
#include "calculators/contracts/methods/treatment.h"
#include "services/engine/kept_lot.h"
#include "services/engine/stored_pools.h"

namespace accrete {

// The book's terms at a commit, if it was open.
std::optional<BookTerms> TermsAt(const EventSource& events, uint64_t commit);

struct RunOptions {
  std::span<const DatedRef> closes;
  Date horizon;
  const PeriodResult* restart = nullptr;
  Working* working = nullptr;
  // Replaces that of a group, and its changes of method, unless its terms rule that out.
  const Treatment* treatment = nullptr;
  // As in GroupInputs.
  GroupInspector inspect;

  [[nodiscard]] Date looks_back_to() const {
    return restart != nullptr ? restart->looks_back_to : Date::Min();
  }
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
  // As in CashByDay.
  bool worth_folding = false;

  // All of the periods together.
  [[nodiscard]] Outcome outcome() const;
};

// It keeps the curves and pools that it loads. Any number of threads may use it.
class SubjectRunner {
 public:
  // As for KnownBook.
  SubjectRunner(const EventSource& events, const BookTerms& terms, uint64_t commit,
                std::optional<Date> last_day = std::nullopt)
      : known_(std::make_shared<KnownBook>(events, terms, commit, last_day)), pools_(*known_) {}

  // One that shares the curves and the offered lots, and whose pools go when it does.
  [[nodiscard]] SubjectRunner WithOwnPools() const { return {known_, pools_}; }

  [[nodiscard]] const KnownBook& known() const { return *known_; }
  [[nodiscard]] StoredPools& pools() { return pools_; }
  [[nodiscard]] const StoredPools& pools() const { return pools_; }

  // Runs a lot, a group, a manual entry, old balances or the sales of a security.
  [[nodiscard]] SubjectRun Run(const Subject& subject, const RunOptions& options) const;
  // Runs a lot that has its prices from the restart on.
  [[nodiscard]] SubjectRun Run(const LoadedLot& loaded, const RunOptions& options) const;
  // Runs a group once for each, on one load if they have the same restart and treatment.
  [[nodiscard]] std::vector<SubjectRun> Run(const GroupId& group,
                                            std::span<const RunOptions> each) const;

 private:
  SubjectRunner(std::shared_ptr<const KnownBook> known, const StoredPools& offered)
      : known_(std::move(known)), pools_(*known_, &offered) {}

  [[nodiscard]] RunContext ContextOf(const RunOptions& options) const;
  [[nodiscard]] SubjectRun RunManual(const Subject& subject, Working* working) const;
  [[nodiscard]] SubjectRun RunOld(const Subject& subject) const;

  // Calls `run` with the group as far back as `after`, and again with all of it if it needs that.
  template <typename Use>
  auto WithGroup(const GroupId& group, Date after, const Treatment* treatment,
                 std::shared_ptr<const StoredGroup>& loaded, Use run) const;
  [[nodiscard]] UnderlyingLosses LossesOf(const GroupId& group, Date after,
                                          RunContext context) const;

  std::shared_ptr<const KnownBook> known_;
  StoredPools pools_;
};

}  // namespace accrete
