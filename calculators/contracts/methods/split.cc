// SPLIT: asset-dependent flows follow RESET_ON_EXPECTATION, and the others LOCKED_IN. Paper 2A of
// September 2014, paragraph 9.
#include "calculators/contracts/methods/method.h"

namespace accrete {
namespace {

MethodResult ChooseSplit(const MethodInputs& inputs) {
  const Curves& dependent = ExpectationMoved(inputs) ? inputs.current : inputs.previous.curves;
  return {.presentation = {.curves = {inputs.locked.plain, dependent.For(true)}}};
}

}  // namespace

extern const FinanceMethod kSplit = {
    .name = "SPLIT", .keeps_locked_curve = true, .choose = ChooseSplit};

}  // namespace accrete
