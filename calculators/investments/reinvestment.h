// The part of a projected pool that is no longer in its lots, and what it earns.
#pragma once

#include <memory>

#include "calculators/investments/events.h"

namespace accrete {

// It is taken through time in one pass, and then asked for its value at any time.
class Reinvestment {
 public:
  // `receipts` are what all the lots pay. Without a strategy they earn the forward rates.
  static std::unique_ptr<Reinvestment> Of(const Strategy* strategy, const Curve& forwards,
                                          double now, Flows receipts);
  virtual ~Reinvestment() = default;

  // Goes on to a time, takes in that instant's receipts, and returns the value there.
  virtual double AdvanceTo(double time) = 0;
  // There, adds an amount or takes out at most the value. From then on it gets `share` of the
  // receipts.
  virtual void Move(double amount, double share) = 0;
  // After all that moved at that instant. It must have advanced so far.
  [[nodiscard]] virtual double ValueAt(double time) const = 0;
};

}  // namespace accrete
