// Feeds the calculators from the store, as known at one commit.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "calculators/contracts/group_run.h"
#include "services/engine/event_source.h"
#include "services/engine/subject.h"

namespace accrete {

// The book's terms at a commit, if it was open.
std::optional<BookTerms> TermsAt(const EventSource& events, uint64_t commit);

// Records that a lot or a group has named a pool.
void JoinPool(Overlay& store, const BookId& book, const PoolId& pool, const Subject& subject);

struct RunOptions {
  std::span<const Close> closes;
  Date horizon;
  const Period* restart = nullptr;
  Working* working = nullptr;
  // Replaces a group's finance method, unless its model or its lack of a pool rules that out.
  const FinanceMethod* method = nullptr;
};

struct SubjectRun {
  std::vector<Period> periods;
  // As in Profile.
  Date start = Date::Max();
  Date end = Date::Max();
  std::optional<Date> next_coupon;
  std::optional<GroupStanding> standing;

  // All of the periods together.
  [[nodiscard]] Outcome outcome() const;
};

// It keeps the curves and pools that it loads, so it serves one thread.
class Inputs final : public Market {
 public:
  Inputs(const EventSource& events, const BookTerms& terms, uint64_t commit)
      : Market(terms.day_count), events_(events), terms_(terms), commit_(commit) {}

  // Runs a lot, a group or a manual entry.
  [[nodiscard]] SubjectRun Run(const Subject& subject, const RunOptions& options) const;

  [[nodiscard]] const Publication* Latest(const CurveId& curve, Date date) const override;
  [[nodiscard]] std::optional<Date> NextPublication(const CurveId& curve,
                                                    Date after) const override;

  [[nodiscard]] std::optional<ExchangeRate> LatestRate(const std::string& currency,
                                                       Date date) const override;

 private:
  [[nodiscard]] SubjectRun RunLotNamed(const LotId& lot, const RunContext& context) const;
  [[nodiscard]] SubjectRun RunGroupNamed(const GroupId& group, const FinanceMethod* method,
                                         const RunContext& context) const;
  [[nodiscard]] SubjectRun RunManual(const Subject& subject, Working* working) const;

  [[nodiscard]] std::vector<Filed> Under(const Subject& subject) const;
  [[nodiscard]] Fact Load(EventRef ref) const {
    return ParseEvent(events_.Get(ref), terms_.currency);
  }
  [[nodiscard]] LotEvents LoadLot(const LotId& lot) const;
  [[nodiscard]] SiftedGroup LoadGroup(const GroupId& group,
                                      const FinanceMethod* method = nullptr) const;
  [[nodiscard]] Surroundings Around(const GroupId& group) const;
  [[nodiscard]] UnderlyingLosses LossesOf(const GroupId& group, const std::string& currency,
                                          Date after, RunContext context) const;
  [[nodiscard]] const Pool& LoadPool(const PoolId& pool) const;
  [[nodiscard]] const std::vector<Filed>& PublicationsOf(const Subject& market) const;

  const EventSource& events_;
  BookTerms terms_;
  uint64_t commit_;
  mutable std::map<Subject, std::vector<Filed>> markets_;
  mutable std::map<EventRef, ExchangeRate> rates_;
  mutable std::map<EventRef, Publication> publications_;
  mutable std::map<PoolId, Pool> pools_;
};

}  // namespace accrete
