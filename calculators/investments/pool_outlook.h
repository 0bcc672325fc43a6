// The projected value and growth of a pool from a valuation date.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "calculators/investments/pool_history.h"
#include "calculators/investments/reinvestment.h"

namespace accrete {

// The log of a pool's growth from a valuation date to a time.
struct Growth {
  double time = 0;
  double log = 0;

  static auto Fields(auto& self) { return std::tie(self.time, self.log); }
};

// Each lot runs on the basis, to maturity or to its planned sale. Idle cash, what falls due and the
// groups' net premiums are reinvested. Net payments come from those amounts first, and then from
// all lots pro rata, as far as the pool goes.
class PoolOutlook {
 public:
  struct Assumptions {
    Date date;
    PoolBasis basis = PoolBasis::kAmortisedCost;
    // False for a book yield, which leaves out the gains on planned sales.
    bool gains_are_return = true;
    Curve forwards;
    // Null: reinvestments earn the forward rates.
    const Strategy* strategy = nullptr;
    // Positive into the pool, and dated after `date`.
    std::span<const Flow> net_flows;
  };

  // The history and the market must outlive it.
  PoolOutlook(const Lots& lots, const PoolHistory& history, const Assumptions& assumed,
              const Market& market);

  // After the money that moves at that instant.
  [[nodiscard]] double ValueAt(double time) const { return PointAt(time).value; }
  // One amount for each instant up to a time.
  [[nodiscard]] std::span<const Flow> MoneyMovedThrough(double time) const {
    return std::span(moved_).first(moved_.size() - CountAfter(moved_, time));
  }
  // The log of the time-weighted growth from the valuation date to `time`.
  [[nodiscard]] double LogGrowth(double time) const { return PointAt(time).log_growth; }
  // The log of the annual return between two times: money-weighted, or failing that time-weighted.
  [[nodiscard]] double LogReturn(double from, double to) const;
  // At the valuation date, and wherever money moves.
  [[nodiscard]] std::vector<Growth> GrowthTable() const;

 private:
  struct Holding {
    double quantity;
    Runoff runoff;
    // It counts from this time on.
    double from;
  };
  // The pool at an instant, after any money has moved.
  struct Point {
    double time = 0;
    double value = 0;
    double log_growth = 0;
    // The share of the lots that is still held.
    double share = 1;
    // The same of the spread gains.
    double gains_share = 1;
  };

  // Of a planned sale it returns the gain, unless that is return.
  std::optional<Flow> Hold(const Lot& lot, const Assumptions& assumed, const Market& market,
                           Flows& receipts);
  void Hold(double quantity, const SpreadGain& gain, double from);
  void MoveMoney(std::span<const Flow> net_flows, std::span<const Flow> gains);
  [[nodiscard]] Point Grown(const Point& from, double time, double value) const;
  [[nodiscard]] Point PointAt(double time) const;
  [[nodiscard]] double HeldValue(const Point& shares, double time) const;
  // Of some holdings, at each time when money moves.
  [[nodiscard]] std::vector<double> ValuesOf(std::span<const Holding> holdings) const;
  // Of the gains on the sales that have happened, at some instants.
  [[nodiscard]] std::vector<double> PastGainsAt(Flows points) const;

  Date date_;
  const Market& market_;
  // Null unless the basis spreads them.
  const SpreadGains* past_gains_;
  Curve forwards_;
  std::vector<Holding> holdings_;
  // Of planned sales.
  std::vector<Holding> spread_gains_;
  std::unique_ptr<Reinvestment> reinvested_;
  Flows moved_;
  // At the valuation date and wherever money moves, and at other times once asked for.
  std::vector<Point> points_;
  Cache<double, Point> others_;
  Cache<std::pair<double, double>, double> returns_;
};

}  // namespace accrete
