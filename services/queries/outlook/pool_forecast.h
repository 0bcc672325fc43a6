// The events of a pool in one period: the prices and the income of what has no contractual flows,
// its planned sales, and the trades that keep its cash invested.
#pragma once

#include <string>
#include <vector>

#include "services/queries/outlook/forward_markets.h"

namespace accrete {

struct PoolPlan {
  PoolId pool;
  std::string currency;
  // Whose forward rates it earns.
  CurveId curve;
  // Those that it holds in the period.
  Lots lots;
  // What its groups will pay in beyond what the book has, by day.
  Flows paid_in;
  // A group values its units on any day, so prices come each month.
  bool prices_units = false;
  // The book has events up to this day. A sale of its own lots before then could leave some
  // pending.
  Date known_to = Date::Min();
};

struct PoolForecast {
  MadeEvents events;
  // What the user should know, and the lot or pool that it is about.
  std::vector<std::pair<std::string, std::string>> remarks;
};

// `next` is the end of the period after this one.
PoolForecast ForecastPool(const Standing& standing, const ForwardMarkets& markets,
                          const PoolPlan& plan, Date next);

}  // namespace accrete
