// The projected growth of a pool from a valuation date.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "calculators/investments/lot.h"

namespace accrete {

enum class PoolBasis {
  // Every lot at its effective rate. This drives formula crediting.
  kAmortisedCost,
  // FVPL lots at fair value, the others at amortised cost. This is the book yield.
  kBookValue,
};

// Each lot runs to maturity on its own basis. What falls due, and the groups' net premiums, earn
// the forward rates. Net payments come from those amounts first, then from all lots pro rata. The
// growth is chained between the groups' flows, so that they do not count as return.
class PoolOutlook {
 public:
  // `net_flows` are positive into the pool, and dated after `date`.
  PoolOutlook(std::span<const Lot> lots, PoolBasis basis, Date date, double now, Curve forwards,
              std::span<const Flow> net_flows);

  // The log of the growth from the valuation date to `time`.
  [[nodiscard]] double LogGrowth(double time) const;

 private:
  struct Holding {
    double face;
    Runoff runoff;
  };
  // The pool from one of the groups' flows to the next.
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
  void AddFlow(const Flow& flow);

  double now_;
  Curve forwards_;
  std::vector<Holding> holdings_;
  // The lots' flows, each amount the sum so far of their values at the valuation date.
  Flows fallen_due_;
  std::vector<Stretch> stretches_;
  mutable std::map<double, double> known_;
};

}  // namespace accrete
