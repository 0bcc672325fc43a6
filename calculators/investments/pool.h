// The lots and the idle cash behind one or more groups, in one currency.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "calculators/investments/pool_outlook.h"

namespace accrete {

// When a group is measured. A recognition comes before that day's re-estimates, a close after.
struct Valuation {
  Date date;
  bool closing = false;

  // Events and flows dated up to here are past. A pool is valued at the end of the day either way.
  [[nodiscard]] Date past_through() const { return closing ? date : date.PlusDays(-1); }
  // NOLINTNEXTLINE(readability-implicit-bool-conversion): within the generated comparison
  friend auto operator<=>(const Valuation&, const Valuation&) = default;
};

// A group's stated share of its pool, from the end of a day on.
struct StatedShare {
  Date date;
  GroupId group;
  double share = 0;
};

// It remembers what it has worked out, for the next group that asks, on any thread.
class Pool {
 public:
  // What a group's cash has counted beyond what was paid.
  struct Unsettled {
    GroupId group;
    Money amount;

    static auto Fields(auto& self) { return std::tie(self.group, self.amount); }
  };
  struct FirstLot {
    Date bought = Date::Max();
    LotId lot;

    static auto Fields(auto& self) { return std::tie(self.bought, self.lot); }
  };
  // What is brought forward from the end of a day, in place of the lots that had run off by then
  // and the groups' cash that had passed.
  struct Forward {
    PoolHistory::Forward history;
    std::vector<Unsettled> unsettled;
    // In the pool's currency, and in any other.
    FirstLot first;
    FirstLot first_foreign;

    static auto Fields(auto& self) {
      return std::tie(self.history, self.unsettled, self.first, self.first_foreign);
    }
  };

  // What it needs to know of its groups.
  struct Members {
    // What they have paid in, by day.
    Flows cash;
    // What they expect to pay in after a valuation.
    std::function<Flows(Valuation)> expected;
    // By date.
    std::vector<StatedShare> shares;
    // Of the cash that has passed by a day.
    std::function<std::vector<Unsettled>(Date)> unsettled;
  };

  // An empty currency is the book's. The lots are by name. It answers for the days from that of
  // `forward` up to `through`, and throws NeedsHistory for any other.
  Pool(std::string currency, Lots lots, PoolEvents events, Members members, Forward forward,
       Date through, const Market& market);

  // Throws BadInput if the gain on a sale cannot be worked out.
  [[nodiscard]] Forward BroughtTo(Date date) const;
  [[nodiscard]] const PoolHistory& history() const { return history_; }
  [[nodiscard]] const Lots& lots() const { return lots_; }
  // Null without one.
  [[nodiscard]] const Strategy* StrategyOn(Date date) const {
    return LatestOn(events_.strategies, date);
  }
  // An outlook lives as long as the pool. The second throws BadInput if the pool has no book yield.
  [[nodiscard]] const PoolOutlook& Outlook(Valuation valuation, const CurveId& curve,
                                           PoolBasis basis) const;
  [[nodiscard]] const PoolOutlook& BookYield(Valuation valuation, const CurveId& curve) const;
  // Shows its value, and names the strategy in force.
  void Explain(Date date, PoolBasis basis, const Recorder& recorder) const;

  [[nodiscard]] Date first_purchase() const { return forward_.first.bought; }
  [[nodiscard]] bool HasHadLotsBy(Date date) const { return first_purchase() <= date; }
  [[nodiscard]] double StatedSharesOn(Date date) const;
  // The share of its book value that is in lots at FVPL.
  [[nodiscard]] double FvplShareOn(Date date) const;
  [[nodiscard]] double RealisedGains(Date after, Date through) const;

  // These are exact to the minor unit, and leave out the gains that policyholders do not share.
  // Fair values throw BadInput for a bond without a curve.
  [[nodiscard]] Money FairValueReturn(Date after, Date through) const;
  [[nodiscard]] Money IncomeInProfit(Date after, Date through) const;

  // The gains that profit or loss has not seen: those in OCI, and those that are not recognised.
  struct Unrealised {
    double in_oci = 0;
    double unrecognised = 0;
  };
  [[nodiscard]] Unrealised UnrealisedOn(Date date) const;
  // Those of the bonds alone, at the spreads of their purchases, as the market of `date` implies
  // them for a day from then on.
  // At book value, a planned sale by then has made its gain return.
  [[nodiscard]] Unrealised UnrealisedFromRates(Date date, Date later, PoolBasis basis) const;
  // Those of the bonds in all, as the market of `date` implies them for each of `later`.
  [[nodiscard]] Flows UnrealisedOnBonds(Date date, Flows later) const;

  // Each throws BadInput, with the reason.
  void RequireLots(Date through, const std::string& other_mend = "") const;
  void RequireOneCurrency(Date through) const;
  void RequireSharesWithinWhole(Date after, Date through) const;

 private:
  [[nodiscard]] const PoolOutlook& Outlook(Valuation valuation, const CurveId& curve,
                                           PoolBasis basis, bool gains_are_return) const;
  [[nodiscard]] Money LotsAtFairValue(Date date) const;
  [[nodiscard]] Money Unshared(Date after, Date through, PoolBasis basis) const;

  std::string currency_;
  Lots lots_;
  PoolEvents events_;
  Members members_;
  const Market& market_;
  // Its first lots are those of all that the pool knows.
  Forward forward_;
  PoolHistory history_;
  std::vector<const Lot*> without_book_yield_;
  // The sum of the stated shares, from the end of each day on which it changes.
  std::map<Date, double> total_shares_;
  Cache<Valuation, Flows> net_flows_;
  Cache<std::tuple<Valuation, CurveId, PoolBasis, bool>, PoolOutlook> outlooks_;
  Cache<Date, double> fvpl_shares_;
  Cache<Date, Money> fair_values_;
  Cache<Date, Unrealised> unrealised_;
  Cache<std::tuple<Date, Date, PoolBasis>, Unrealised> from_rates_;
  Cache<std::pair<Date, Date>, double> realised_;
  Cache<std::pair<Date, Date>, Money> returns_;
  Cache<std::pair<Date, Date>, Money> incomes_;
};

}  // namespace accrete
