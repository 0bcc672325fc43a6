// An expense that several groups bear.
#pragma once

#include <vector>

#include "calculators/contracts/terms/events.h"

namespace accrete {

struct SharedExpense {
  enum class Driver { kPremiums, kClaims, kCoverageUnits, kWeights };
  struct Share {
    GroupId group;
    double weight = 0;
  };

  Cash::Kind kind = Cash::Kind::kMaintenance;
  Money amount;
  Driver driver = Driver::kWeights;
  // The first day that the driver counts.
  Date from;
  // By name. None: the issued groups, or those of the portfolio.
  std::vector<Share> groups;
  PortfolioId portfolio;

  [[nodiscard]] EventTraits traits() const {
    return EventTraits({Subject::Kind::kSharedExpenses}).Counts(amount);
  }
};

}  // namespace accrete
