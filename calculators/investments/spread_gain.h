// How the amortised-cost basis spreads the gain on a bond's sale over the life that it had left.
#pragma once

#include <optional>

#include "calculators/investments/lot.h"

namespace accrete {

// The flows of one part that was sold: at their effective rate, less at the rate that matches the
// proceeds. The pair counts as a lot. It pays nothing, and runs from minus the gain to nil.
struct SpreadGain {
  Runoff kept;
  Runoff sold;

  // `book` has the flows after the sale at amortised cost, and `price` is for one part. Nothing if
  // no term is left, or if no rate matches.
  static std::optional<SpreadGain> Of(const Runoff& book, Date date, double time, double price);
  // Nothing, too, for a bond in default and for any other lot. Their gains count on their day.
  static std::optional<SpreadGain> Of(const Lot& lot, const Lot::Disposal& disposal,
                                      const Market& market);

  // Adds its value at the end of each day to a sum.
  void AddValuesOn(std::span<const Flow> days, double quantity, std::span<double> sums) const;
};

bool SpreadsGain(const Lot& lot, Date sold_on);

}  // namespace accrete
