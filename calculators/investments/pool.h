// The lots behind one or more groups, and their returns. Idle cash is not part of a pool.
#pragma once

#include <functional>
#include <map>
#include <tuple>
#include <vector>

#include "calculators/investments/pool_outlook.h"

namespace accrete {

// When a group is measured. A recognition comes before that day's re-estimates, a close after.
struct Valuation {
  Date date;
  bool closing = false;
};

// It remembers what it has worked out, for the next group that asks, so it serves one thread.
class Pool {
 public:
  // The net premiums that the pool's groups expect after a valuation.
  using NetFlows = std::function<Flows(Valuation)>;

  Pool(std::vector<Lot> lots, NetFlows net_flows, const Market& market);

  // The log of the amortised-cost growth between the ends of two days, chained from the lots that
  // were held. While there were none, the pool earned the forward rates of `curve`.
  [[nodiscard]] double PastLogGrowth(Date from, Date to, const CurveId& curve) const;
  // The outlook lives as long as the pool.
  [[nodiscard]] const PoolOutlook& Outlook(Valuation valuation, const CurveId& curve,
                                           PoolBasis basis) const;

  struct BookValue {
    double total = 0;
    double fvpl = 0;
  };
  [[nodiscard]] BookValue BookValueOn(Date date) const;
  // The whole return at fair value. Throws BadInput if a lot at amortised cost was held.
  [[nodiscard]] double FairValueReturn(Date after, Date through) const;
  // Throws BadInput if a lot bought by then is in another currency.
  void RequireCurrency(const std::string& currency, Date through) const;
  struct Sales {
    double gains = 0;
    // The proceeds, less the purchases since the first sale.
    double not_reinvested = 0;
  };
  [[nodiscard]] Sales SalesIn(Date after, Date through) const;

 private:
  [[nodiscard]] double LogGrowthUnchanged(Date from, Date to, const CurveId& curve) const;

  std::vector<Lot> lots_;
  NetFlows net_flows_;
  const Market& market_;
  // The days on which anything enters or leaves the pool.
  std::vector<Date> changes_;
  mutable std::map<std::tuple<Date, Date, CurveId>, double> past_;
  mutable std::map<std::tuple<Date, bool, CurveId, PoolBasis>, PoolOutlook> outlooks_;
};

}  // namespace accrete
