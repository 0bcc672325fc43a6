// All the gains that a pool is spreading, and what money that leaves takes with it.
#pragma once

#include <span>
#include <vector>

#include "calculators/investments/spread_gain.h"
#include "ledger/base/cache.h"

namespace accrete {

// The share of the spread gains that a pool keeps when money leaves. `size` is what is left of it
// without them. They may come to a third of that, or to the part that they were before. Without
// this limit a pool that has paid a gain out would be worth next to nothing, and still earn that
// gain.
double ShareOfGainsKept(double gains, double size, double taken_out);

// Any thread may ask.
class SpreadGains {
 public:
  // The lots must outlive it.
  SpreadGains(const Lots& lots, const Market& market) : lots_(lots), market_(market) {}

  // On a day, the pool kept only a share of them.
  struct Release {
    Date date;
    double kept = 1;
    // What that added to its value.
    double amount = 0;
  };
  // By day: the total of the pool's cash so far, and the money that moved.
  [[nodiscard]] std::vector<Release> Releases(std::span<const Flow> cash,
                                              std::span<const Flow> moved) const;

  struct Sold {
    double quantity;
    const SpreadGain& gain;
  };
  // Those that have not run off.
  [[nodiscard]] std::vector<Sold> On(Date date, std::span<const Release> releases) const;

 private:
  const Lots& lots_;
  const Market& market_;
  Cache<const Lot::Disposal*, std::optional<SpreadGain>> gains_;
};

}  // namespace accrete
