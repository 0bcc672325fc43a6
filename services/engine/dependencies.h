// What the engine keeps of each lot and group, and of which pools they are members.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "calculators/contracts/cash.h"
#include "services/engine/subject_index.h"

namespace accrete {

// Enough about a lot or a group to tell what affects it without loading its events.
struct Dependencies {
  Subject subject;

  // From every event that it ever had. These only grow, which at worst costs a needless run.
  // The curves, exchange rates and indices that it uses.
  std::vector<Subject> markets;
  std::vector<PoolId> pools;
  std::vector<SecurityId> securities;
  // The groups of reinsurance held that follow its losses.
  std::vector<Subject> reinsurers;
  bool depends_on_pool = false;
  bool floats = false;
  Date last_event = Date::Min();
  // The earliest end of cover of an account.
  Date payable_from = Date::Max();
  // The most of each, as a measure of the work.
  uint32_t scenarios = 0;
  uint32_t years_of_cover = 0;

  // From its last run. It is measured at the closes from `start` up to `end`.
  Date start = Date::Max();
  Date end = Date::Max();
  std::optional<Date> next_coupon;
  std::optional<CashTerms> cash_terms;
  // Whether it has posted anything since its last close.
  bool has_open_period = false;
  // A lot that has run off is set aside under its last day, so that later closes never meet it.
  Date settled_on = Date::Max();
  // A lot's KeptLot, packed.
  std::string kept;

  static auto Fields(auto& self) {
    return std::tie(self.subject, self.markets, self.pools, self.securities, self.reinsurers,
                    self.depends_on_pool, self.floats, self.last_event, self.payable_from,
                    self.start, self.end, self.next_coupon, self.cash_terms, self.has_open_period,
                    self.settled_on, self.kept, self.scenarios, self.years_of_cover);
  }
  [[nodiscard]] uint64_t scenario_years() const { return uint64_t{scenarios} * years_of_cover; }
};

// Blank for a subject that has none yet.
Dependencies DependenciesOf(const View& view, const BookId& book, const Subject& subject);
// Stores them, and sets the lot aside or takes it back if `settled_on` has changed.
void StoreDependencies(Overlay& store, const BookId& book, const Dependencies& dependencies,
                       Date was_settled_on);
// Visits those of one kind that are not settled, in order.
void ScanDependencies(const View& view, const BookId& book, Subject::Kind kind,
                      const std::function<void(Dependencies)>& visit);
// The next of those after a subject, still packed.
std::vector<std::string> PackedDependenciesAfter(const View& view, const BookId& book,
                                                 const Subject& after, size_t count);
// The lots that were settled on a day or later.
std::vector<Subject> LotsSettledFrom(const View& view, const BookId& book, Date from);

// Records that a lot or a group has named a pool. It stays a member if that event is reversed.
void JoinPool(Overlay& store, const BookId& book, const PoolId& pool, const Dependencies& member);
// By name, without those that were settled by a day.
std::vector<Subject> MembersOf(const View& view, const BookId& book, const PoolId& pool,
                               Subject::Kind kind, Date after = Date::Min());

// The lots that have ever named a security, by name.
void JoinSecurity(Overlay& store, const BookId& book, const SecurityId& security,
                  const Subject& lot);
std::vector<Subject> LotsOfSecurity(const View& view, const BookId& book,
                                    const SecurityId& security);

// The groups that depend on a pool, or ever did.
void FollowPools(Overlay& store, const BookId& book, const Dependencies& group);
std::vector<Subject> FollowersOf(const View& view, const BookId& book, const PoolId& pool);

}  // namespace accrete
