#include <fmt/core.h>

#include "calculators/contracts/methods/method.h"
#include "calculators/math/spread.h"

namespace accrete {

// Premiums stay out of the equation: net flows change sign, and could have two roots or none.
MethodResult SolveYield(const MethodInputs& inputs, const Curve& shape) {
  const Flows outflows = inputs.expectation.Outflows(inputs.past_through);
  if (!HasTermLeft(outflows, inputs.now)) return {.presentation = inputs.previous};
  const auto spread = SolveSpread(shape, inputs.now, outflows, inputs.outflows_value);
  if (!spread) {
    return {
        .presentation = inputs.previous,
        .warning = fmt::format("no yield makes outflows of {:.0f} minor units worth {:.0f}; the "
                               "previous curve is kept, with a catch-up",
                               Sum(outflows), inputs.outflows_value)};
  }
  return {.presentation = {Presentation::Kind::kSolvedYield, {shape.Plus(*spread)}},
          .solved = true};
}

}  // namespace accrete
