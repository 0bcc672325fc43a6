#include "ledger/money.h"

#include <fmt/core.h>

#include <cmath>

#include "ledger/base/error.h"

namespace accrete {

Money Money::Round(double minor_units) {
  if (!(std::abs(minor_units) < static_cast<double>(kLimit))) {
    throw BadInput(fmt::format(
        "a calculated amount of {:g} minor units is out of range; check the rates and estimates",
        minor_units));
  }
  // The default rounding mode is half to even, and nothing here changes it.
  return Money(std::llrint(minor_units));
}

void Money::Overflow() {
  throw BadInput(
      "the amounts add up to more than a book can hold (9.2e18 minor units); check them, or split "
      "the book");
}

}  // namespace accrete
