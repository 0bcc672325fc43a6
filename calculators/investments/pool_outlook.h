// The projected growth of a pool from a valuation date.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "calculators/investments/lot.h"
#include "ledger/base/cache.h"

namespace accrete {

using Lots = std::vector<std::shared_ptr<const Lot>>;

// Each lot runs on its own basis, to maturity or to its planned sale. What falls due, and the
// groups' net premiums, earn the forward rates. Net payments come from those amounts first, then
// from all lots pro rata. The growth is chained between the groups' flows and the gains on planned
// sales, so that neither counts as return.
class PoolOutlook {
 public:
  // `net_flows` are positive into the pool, and dated after `date`.
  PoolOutlook(const Lots& lots, PoolBasis basis, Date date, const Market& market, Curve forwards,
              std::span<const Flow> net_flows);

  // The log of the growth from the valuation date to `time`.
  [[nodiscard]] double LogGrowth(double time) const;
  // What one unit at the time of each flow is worth at `now`.
  [[nodiscard]] std::vector<double> Factors(double now, std::span<const Flow> flows) const;

 private:
  struct Holding {
    double quantity;
    Runoff runoff;
  };
  // The pool from one of those flows to the next.
  struct Stretch {
    double start = 0;
    double log_growth = 0;
    double opening_value = 0;
    // The share of the lots that is still held.
    double share = 1;
    // At the valuation date: the reinvested amounts, less that share of all that fell due so far.
    double reinvested = 0;
  };

  [[nodiscard]] double LotsValue(double time) const;
  [[nodiscard]] double FallenDue(double time) const;
  [[nodiscard]] double Reinvested(const Stretch& stretch, double time) const;
  [[nodiscard]] double LogGrowth(const Stretch& stretch, double time, double lots_value) const;
  void AddFlow(double time, double amount, double all_lots);
  [[nodiscard]] double LogGrowthWith(double time, double lots_value) const;

  double now_;
  Curve forwards_;
  std::vector<Holding> holdings_;
  // The lots' flows, each amount the sum so far of their values at the valuation date.
  Flows fallen_due_;
  std::vector<Stretch> stretches_;
  // The log of the growth up to each of the groups' flows, and up to other times once asked for.
  Flows table_;
  Cache<double, double> others_;
};

}  // namespace accrete
