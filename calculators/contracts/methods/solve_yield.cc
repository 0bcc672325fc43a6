#include <fmt/core.h>

#include "calculators/contracts/methods/method.h"
#include "calculators/math/spread.h"

namespace accrete {

// Premiums stay out of the equation: net flows change sign, and could have two roots or none.
Choice SolveYield(const Situation& situation, const Curve& shape) {
  const Flows outflows = situation.expectation.Outflows(situation.past_through);
  if (!HasTermLeft(outflows, situation.now)) return {.presentation = situation.previous};
  const auto spread = SolveSpread(shape, situation.now, outflows, situation.outflows_value);
  if (!spread) {
    return {
        .presentation = situation.previous,
        .warning = fmt::format("no yield makes outflows of {:.0f} minor units worth {:.0f}; the "
                               "previous curve is kept, with a catch-up",
                               Sum(outflows), situation.outflows_value)};
  }
  return {.presentation = {Presentation::Kind::kSolvedYield, {shape.Plus(*spread)}},
          .solved = true};
}

}  // namespace accrete
