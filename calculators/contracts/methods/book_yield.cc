// BOOK_YIELD: profit or loss follows the projected return that the pool reports in profit or loss.
// Paper 2A of September 2014, paragraphs 24 and 36.
#include "calculators/contracts/methods/method.h"

namespace accrete {
namespace {

MethodResult ChooseBookYield(const MethodInputs& inputs) {
  if (inputs.at_recognition && !inputs.policy.day_one_oci) {
    return {.presentation = {.curves = inputs.current}};
  }
  return {.presentation = {.book_yield = true}};
}

}  // namespace

extern const FinanceMethod kBookYield = {
    .name = "BOOK_YIELD", .uses_pool = true, .follows_book_yield = true, .choose = ChooseBookYield};

}  // namespace accrete
