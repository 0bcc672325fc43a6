// The lots behind one or more groups, and their returns. Idle cash is not part of a pool.
#pragma once

#include <functional>
#include <map>
#include <tuple>
#include <variant>
#include <vector>

#include "calculators/investments/pool_outlook.h"

namespace accrete {

// When a group is measured. A recognition comes before that day's re-estimates, a close after.
struct Valuation {
  Date date;
  bool closing = false;

  // Events and flows dated up to here are past.
  [[nodiscard]] Date past_through() const { return closing ? date : date.PlusDays(-1); }
  // NOLINTNEXTLINE(readability-implicit-bool-conversion): within the generated comparison
  friend auto operator<=>(const Valuation&, const Valuation&) = default;
};

// It remembers what it has worked out, for the next group that asks, on any thread.
class Pool {
 public:
  // What the pool's groups expect to pay into it after a valuation.
  struct Members {
    std::function<Flows(Valuation)> estimated;
    // These follow from the pool's own return, as it would be without them.
    std::function<Flows(Valuation, const Pool&)> from_accounts;
  };
  enum class Flowing { kEstimates, kAll };

  Pool(Lots lots, Members members, const Market& market);

  // The log of the amortised-cost growth between the ends of two days, chained from the lots that
  // were held. While there were none, the pool earned the forward rates of `curve`.
  [[nodiscard]] double PastLogGrowth(Date from, Date to, const CurveId& curve) const;
  // The outlook lives as long as the pool.
  [[nodiscard]] const PoolOutlook& Outlook(Valuation valuation, const CurveId& curve,
                                           PoolBasis basis, Flowing flowing = Flowing::kAll) const;

  struct BookValue {
    double total = 0;
    double fvpl = 0;
  };
  [[nodiscard]] BookValue BookValueOn(Date date) const;
  struct Sales {
    double gains = 0;
    // The proceeds, less the purchases since the first sale.
    double not_reinvested = 0;
  };
  [[nodiscard]] Sales SalesIn(Date after, Date through) const;

  // These are exact to the minor unit. Fair values throw BadInput for a bond without a curve.
  [[nodiscard]] Money FairValueOn(Date date) const;
  [[nodiscard]] Money FairValueReturn(Date after, Date through) const;
  [[nodiscard]] Money IncomeInProfit(Date after, Date through) const;
  // The gains that profit or loss has not seen: those in OCI, and those that are not recognised.
  struct Unrealised {
    Money in_oci;
    Money unrecognised;
  };
  [[nodiscard]] Unrealised UnrealisedOn(Date date) const;
  // The same for the bonds alone, in all, as the market of `date` implies them for each of `later`.
  [[nodiscard]] Flows UnrealisedOnBonds(Date date, Flows later) const;

  // Each throws BadInput, with the reason.
  void RequireLots(Date through, const std::string& other_mend = "") const;
  void RequireCurrency(const std::string& currency, Date through) const;
  void RequireBookYield(Date date) const;

 private:
  // The days on which anything enters or leaves the pool.
  [[nodiscard]] const std::vector<Date>& Changes() const;
  [[nodiscard]] double LogGrowthUnchanged(Date from, Date to, const CurveId& curve) const;
  [[nodiscard]] const Flows& NetFlows(Valuation valuation, Flowing flowing) const;

  Lots lots_;
  Members members_;
  const Market& market_;
  // For each currency, the lot in it that was bought first.
  std::map<std::string, const Lot*> first_in_;
  std::vector<const Lot*> without_book_yield_;
  Cache<std::monostate, std::vector<Date>> changes_;
  Cache<std::tuple<Date, Date, CurveId>, double> past_;
  Cache<std::pair<Valuation, Flowing>, Flows> net_flows_;
  Cache<std::tuple<Valuation, CurveId, PoolBasis, Flowing>, PoolOutlook> outlooks_;
  Cache<Date, BookValue> book_values_;
  Cache<Date, Money> fair_values_;
  Cache<Date, Unrealised> unrealised_;
  Cache<std::pair<Date, Date>, Sales> sales_;
  Cache<std::pair<Date, Date>, Money> returns_;
  Cache<std::pair<Date, Date>, Money> incomes_;
};

}  // namespace accrete
