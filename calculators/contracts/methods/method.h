// A finance method is a rule for the presentation curve: the one that profit or loss follows.
//
// To add one, write a file like locked_in.cc, list it in registry.cc, and name it in the protos.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "calculators/contracts/estimates/estimates.h"
#include "calculators/contracts/pool_share.h"

namespace accrete {

// A group at recognition, or at a close once its estimates are revised.
struct MethodInputs {
  const AccountingPolicy& policy;
  bool at_recognition = false;
  double now = 0;
  Date previously_past_through;
  Date past_through;
  const ExpectedCashFlows& expectation;
  // What the remaining net outflows that are discounted must be worth for there to be no catch-up.
  double carrying_amount = 0;

  // At recognition, `previous` is the current curve.
  const Presentation& previous;
  const Curves& locked;
  const Curves& current;

  // Null without a running account. The previous one is also null at recognition.
  const RatePath* crediting = nullptr;
  const RatePath* previous_crediting = nullptr;
  bool financial_reestimate = false;
};

struct MethodResult {
  Presentation presentation;
  // The curve was solved so that there is no catch-up.
  bool solved = false;
  std::string warning;
};

// A group's underlying items at a measurement.
struct Underlying {
  const Group& group;
  const Estimates& estimates;
  const HeldItems& held;
  // The last measurement, and this one or the earlier end of the contracts. While `covered`, they
  // are equal only on the first day.
  Date since;
  Date date;
  bool covered = false;
  // As in Matched, at the last measurement.
  double oci = 0;
  Recorder note;
};

// What follows the underlying items beyond the presentation curve. The other side is finance
// expense.
struct Matched {
  // A debit balance.
  double oci = 0;
  double liability = 0;
};

struct FinanceMethod {
  // As in the protos.
  std::string_view name;
  // Whether IFRS 17 allows it for some groups.
  bool in_ifrs17 = false;
  // The models that it goes with.
  bool general = true;
  bool variable_fee = false;
  bool premium_allocation = false;
  bool uses_pool = false;
  // Flows that do not depend on assets stay on the curve of the day of recognition.
  bool keeps_locked_curve = false;
  bool follows_current = false;
  bool follows_book_yield = false;
  bool solves_yield = false;
  bool mirrors = false;
  // Whether accretion follows financial revisions of what has been credited.
  bool follows_credited_growth = false;
  MethodResult (*choose)(const MethodInputs&) = nullptr;
  // These two may be null. The second is empty for a group that the method suits.
  Matched (*match)(const Underlying&) = nullptr;
  std::string_view (*why_not)(const Recognition&) = nullptr;

  [[nodiscard]] bool Serves(Model model) const {
    if (model == Model::kGeneral) return general;
    return model == Model::kVariableFee ? variable_fee : premium_allocation;
  }
};

inline MethodResult ChooseCurrent(const MethodInputs& inputs) {
  return {.presentation = {.curves = inputs.current}};
}
// Whether financial causes have changed what the group expects to pay.
bool ExpectationMoved(const MethodInputs& inputs);

// A crediting rate has moved if it has changed by more than 0.0001%.
inline constexpr double kRateMoveThreshold = 1e-6;

// The constant spread over `shape` at which the net flows keep their value. Where no term is left
// or no root exists, the previous curve stays.
MethodResult SolveYield(const MethodInputs& inputs, const Curve& shape);

std::span<const FinanceMethod* const> FinanceMethods();
// Null if there is none of that name.
const FinanceMethod* FindFinanceMethod(std::string_view name);

}  // namespace accrete
