// A lot's own record: its events but for its older prices, so that a run reads nothing else.
#pragma once

#include <tuple>
#include <vector>

#include "calculators/investments/lot.h"
#include "services/engine/dependencies.h"
#include "services/engine/known_book.h"

namespace accrete {

// An event of a lot that comes into force or leaves it.
struct LotChange {
  Dated<LotEvent> event;
  bool in_force = false;
};

struct KeptLot {
  // These three are as in LotInputs.
  LotEvents events;
  Date priced_after = Date::Min();
  std::vector<Solution> solved;

  // A lot's balances at a close follow from its events, so only a foreign one stores its periods.
  // Any other keeps what it has posted since its last close, and whether it failed to reach one.
  bool stores_periods = false;
  Outcome open;
  bool stopped = false;

  static KeptLot In(const Dependencies& dependencies);
  // With every event, from the log.
  static KeptLot AsKnown(const KnownBook& known, const LotId& lot);

  void Take(LotChange change);
  // Something has changed from this day on.
  void Unsolve(Date from);
  // Reads those that it lacks.
  void IncludePricesAfter(Date after, const KnownBook& known);
  // Leaves out those that were replaced by the end of a day.
  void ForgetPrices(Date date);

  // The last of `closes` before a date that the lot has passed, as a run needs it.
  [[nodiscard]] std::optional<PeriodResult> RestartBefore(Date date, const Dependencies& of,
                                                          std::span<const DatedRef> closes,
                                                          const KnownBook& known) const;
  // The lot must not outlive `known`.
  [[nodiscard]] LoadedLot Load(const KnownBook& known) const { return Load(known, known.market); }
  [[nodiscard]] LoadedLot Load(const KnownBook& known, const Market& market) const;

  static auto Fields(auto& self) {
    return std::tie(self.events, self.priced_after, self.solved, self.stores_periods, self.open,
                    self.stopped);
  }
};

}  // namespace accrete
