// Events are indexed by what they are about, so that a late one finds all that it affects.
#pragma once

#include <compare>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "calculators/contracts/cash.h"
#include "ledger/log/key.h"
#include "ledger/log/view.h"
#include "ledger/subject.h"

namespace accrete {

inline Key KeyOf(Table table, const BookId& book, const Subject& subject) {
  return Key(table, book).Byte(static_cast<uint8_t>(subject.kind)).Text(subject.name);
}

// Puts an event in or out of force under a subject, from a commit on. The history is kept.
void IndexEvent(Overlay& store, const BookId& book, const Subject& subject, DatedRef dated,
                uint64_t commit, bool in_force);

// The subject's events in force at a commit, by date and then by arrival.
std::vector<DatedRef> EventsOf(const View& view, const BookId& book, const Subject& subject,
                               uint64_t commit);

// The first close of each day.
std::vector<DatedRef> ClosesAt(const View& view, const BookId& book, uint64_t commit);

// Enough about a lot or a group to tell what affects it without loading its events.
struct Dependencies {
  Subject subject;

  // From every event that it ever had. These only grow, which at worst costs a needless run.
  // The curves, exchange rates and indices that it uses.
  std::vector<Subject> markets;
  std::vector<PoolId> pools;
  // The groups of reinsurance held that follow its losses.
  std::vector<Subject> reinsurers;
  bool depends_on_pool = false;
  bool floats = false;
  Date last_event = Date::Min();
  // The earliest end of cover of an account.
  Date payable_from = Date::Max();

  // From its last run. It is measured at the closes from `start` up to `end`.
  Date start = Date::Max();
  Date end = Date::Max();
  std::optional<Date> next_coupon;
  std::optional<CashTerms> cash_terms;
  // Whether it has posted anything since its last close.
  bool has_open_period = false;

  static auto Fields(auto& self) {
    return std::tie(self.subject, self.markets, self.pools, self.reinsurers, self.depends_on_pool,
                    self.floats, self.last_event, self.payable_from, self.start, self.end,
                    self.next_coupon, self.cash_terms, self.has_open_period);
  }
};

}  // namespace accrete
