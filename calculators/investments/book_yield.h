// A pool as its groups see it. Most want only its book yield, which may be known without it.
#pragma once

#include <span>
#include <vector>

#include "calculators/investments/pool.h"

namespace accrete {

// For one thread. All that it gives lives as long as it does.
class PoolSource {
 public:
  virtual ~PoolSource() = default;

  [[nodiscard]] virtual const Pool& Load() const = 0;
  // These two spare that load where they can, and throw as the pool would.
  [[nodiscard]] virtual std::span<const Growth> BookYieldAt(Valuation valuation,
                                                            const CurveId& curve) const = 0;
  virtual void RequireOneCurrency(Date through) const = 0;
};

// The projected growth of a pool's book value, as a curve to discount on.
class BookYield {
 public:
  BookYield(const PoolSource& pool, Valuation valuation, const CurveId& curve)
      : pool_(&pool),
        valuation_(valuation),
        curve_(curve),
        table_(pool.BookYieldAt(valuation, curve)) {}

  // The log of the growth from the valuation date to `time`.
  [[nodiscard]] double LogGrowth(double time) const;
  // What one unit at the time of each flow is worth at `now`.
  [[nodiscard]] std::vector<double> Factors(double now, std::span<const Flow> flows) const;

 private:
  const PoolSource* pool_;
  Valuation valuation_;
  CurveId curve_;
  std::span<const Growth> table_;
};

}  // namespace accrete
