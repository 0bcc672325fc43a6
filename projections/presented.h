// One period of a book as its statements and notes take it. For a consolidation that is in another
// currency (IAS 21.39), and without what the book has with the others.
#pragma once

#include <map>
#include <optional>

#include "ledger/base/error.h"
#include "ledger/chart/steps.h"
#include "projections/balances.h"

namespace accrete {

// No entry has these.
namespace steps {
inline constexpr StepInfo kTranslation{"translation"};
inline constexpr StepInfo kBetweenBooks{"between_books"};
}  // namespace steps

// Minor units of the other currency for one of the book's, from each date on.
using RatesByDate = std::map<Date, double>;

class NoRate : public BadInput {
 public:
  using BadInput::BadInput;
};

// How a consolidation sees a book. By default, as the book sees itself.
struct Viewpoint {
  std::optional<RatesByDate> rates;
  // What is with another book, and which that is.
  std::map<GroupId, BookId> groups;
  std::map<LotId, BookId> lots;
  std::map<Account, BookId> accounts;

  [[nodiscard]] bool Eliminates() const {
    return !groups.empty() || !lots.empty() || !accounts.empty();
  }
  // These two are 1 without rates, and throw NoRate if there is none by the last day.
  [[nodiscard]] double RateOn(Date date) const;
  // Over the days that have one.
  [[nodiscard]] double MeanRate(Date from, Date through) const;
};

// Debit is positive.
struct Eliminated {
  Money net_assets;
  Money capital;
  // Profit and OCI before the period.
  Money earlier;
  // These two are the period's.
  Money profit;
  Money oci;
  Money unmatched;
};

struct Presented {
  // A key has one movement before the period and one within it, but impairments keep their days.
  MovementsByKey movements;
  std::map<BookId, Eliminated> eliminated;
};

// Assets and liabilities are taken at the closing rate, and all else at the rate of the day on
// which it was booked. What that leaves goes to `oci:translation`. An account is rounded as a
// whole, so its balance does not depend on `from` or `with_dimensions`. Throws NoRate if a day
// has no rate.
Presented Present(const Movements& movements, const Filter& filter, bool with_dimensions, Date from,
                  Date through, const Viewpoint& viewpoint);

}  // namespace accrete
