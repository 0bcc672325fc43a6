// Seeded books of participating business: accounts with regular premiums and surrenders, on one
// pool of bonds and equities that is traded. They run from 2021, and all is over by 2027.
#pragma once

#include <string>

#include "tests/support/places.h"

namespace accrete {

// The same seed gives the same business whatever the other fields are.
struct FundRecipe {
  int seed = 0;
  // Every group's finance method. Empty: one at random for each.
  std::string method;
  // Each group is recognised as this many equal ones: 1, 2 or 4.
  int parts = 1;
  // 1, 3 or 12.
  int months_between_closes = 12;
  // The bond "churned" is sold and bought back at one price.
  bool churns = false;
};

inline constexpr const char* kChurnedOn = "2022-03-15";

TextLines RandomFund(const FundRecipe& recipe);

}  // namespace accrete
