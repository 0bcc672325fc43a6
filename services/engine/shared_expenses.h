// Spreads each shared expense over its groups, and again whenever its driver may have changed.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "services/engine/dirty_dates.h"
#include "services/engine/known_book.h"

namespace accrete {

class CashBook;

struct ExpenseShares {
  struct Share {
    GroupId group;
    // An amount is in minor units.
    double driver = 0;
    Money amount;

    static auto Fields(auto& self) { return std::tie(self.group, self.driver, self.amount); }
  };

  Cash::Kind kind = Cash::Kind::kMaintenance;
  // Those whose driver is above zero. With none, the expense is pending.
  std::vector<Share> shares;
  // It has none because this group, whose driver it needs, is not recognised.
  GroupId unknown;

  // Those that come to anything.
  [[nodiscard]] std::vector<Dated<Cash>> AsCash(DatedRef expense) const;
  static auto Fields(auto& self) { return std::tie(self.kind, self.shares, self.unknown); }
};

ExpenseShares SharesOf(const KnownBook& known, const SharedExpense& expense, Date date);

// As the latest commit left them. Nothing unless the expense is in force.
std::optional<ExpenseShares> StoredSharesOf(const View& view, const BookId& book, EventRef expense);

class SharedExpenses {
 public:
  explicit SharedExpenses(Draft& draft) : draft_(draft) {}

  // Takes any event that comes into force or leaves it, but for cash in the book's currency.
  void See(const Subject& subject, DatedRef at, CauseIndex cause);
  // Once the other cash is in the totals. Returns whether it has added to `cash`.
  bool Spread(const BookTerms& terms, const DirtyDates& cash_dates, CashBook& cash);

 private:
  bool Replace(DatedRef expense, const std::optional<ExpenseShares>& now, CauseIndex cause,
               CashBook& cash);

  Draft& draft_;
  DirtyDates drivers_;
  // The expenses that have come or gone.
  std::map<EventRef, std::pair<Date, CauseIndex>> moved_;
};

}  // namespace accrete
