#include <fmt/core.h>

#include <algorithm>

#include "calculators/contracts/methods/method.h"
#include "calculators/math/elementary.h"
#include "calculators/math/spread.h"

namespace accrete {
namespace {

// The last yield, or else the one that gives the outflows alone their value on the locked curve.
double LastYield(const MethodInputs& inputs, const Curve& shape) {
  if (inputs.previous.solved) return *inputs.previous.solved;
  const FlowTotals locked =
      inputs.expectation.PresentValues(inputs.past_through, inputs.now, Discounting(inputs.locked));
  const double risk = inputs.policy.discount_risk_adjustment ? locked.risk_adjustment : 0;
  return SolveSpread(shape, inputs.now, inputs.expectation.Outflows(inputs.past_through),
                     locked.outflows() + risk)
      .value_or(0);
}

}  // namespace

// Net flows change sign, and may have several roots or none. A yield counts from -50% to 100%, and
// a negative one only if it at most doubles the value of the last flow.
MethodResult SolveYield(const MethodInputs& inputs, const Curve& shape) {
  const Flows flows = inputs.expectation.NetOutflows(inputs.past_through);
  if (!HasTermLeft(flows, inputs.now)) return {.presentation = inputs.previous};
  const double doubling = Log(2);
  const std::optional<double> yield =
      NearestSpread(shape, inputs.now, flows, inputs.carrying_amount,
                    {.guess = LastYield(inputs, shape),
                     .least = -doubling / std::max(1.0, flows.back().time - inputs.now),
                     .most = doubling});
  if (!yield) {
    return {
        .presentation = inputs.previous,
        .warning = fmt::format("no yield within the bounds makes net outflows of {:.0f} minor "
                               "units worth {:.0f}; the previous curve is kept, with a catch-up",
                               Sum(flows), inputs.carrying_amount)};
  }
  return {.presentation = {.curves = {shape.Plus(*yield)}, .solved = yield}, .solved = true};
}

}  // namespace accrete
