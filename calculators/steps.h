// The steps that make entries. Their names are stored in the journal.
#pragma once

#include <string_view>

#include "ledger/entry.h"

namespace accrete {

struct StepInfo {
  std::string_view name;
  std::string_view rule;
  // The paragraphs of the standard.
  std::string_view source;

  [[nodiscard]] Heading On(Date date, EventRef event, const Dimensions& dimensions) const {
    return {.date = date, .step = Step(name), .event = event, .dimensions = dimensions};
  }
};

// Null if this version has no such step.
const StepInfo* FindStep(const Step& step);

namespace steps {

inline constexpr StepInfo kPurchase{"purchase", "A lot is recognised at its cost.", "IFRS 9.5.1.1"};
inline constexpr StepInfo kCoupon{
    "coupon", "A coupon is received: face * coupon rate / coupons a year.", "IFRS 9.5.4.1"};
inline constexpr StepInfo kRedemption{"redemption", "A bond is repaid at face.", "IFRS 9.3.2.3"};
inline constexpr StepInfo kInterest{
    "effective_interest",
    "Amortised cost moves to the value of the remaining flows at the effective rate.",
    "IFRS 9.5.4.1"};
inline constexpr StepInfo kFairValue{
    "fair_value", "The lot moves to the value of its remaining flows on its curve plus its spread.",
    "IFRS 9.5.7.1, 5.7.10"};
inline constexpr StepInfo kSale{"sale", "What is sold leaves the balance sheet.", "IFRS 9.3.2.12"};
inline constexpr StepInfo kRecycling{
    "recycling",
    "The gain on what is sold, proceeds less amortised cost, moves from OCI to profit.",
    "IFRS 9.5.7.10"};
inline constexpr StepInfo kPremium{
    "premium", "A premium received adds to the liability for remaining coverage.",
    "IFRS 17.40, B120"};
inline constexpr StepInfo kBenefit{
    "benefit", "An investment component paid reduces the liability. The rest is an expense.",
    "IFRS 17.84-85"};
inline constexpr StepInfo kExpense{
    "expense", "Acquisition costs reduce the liability. Other costs are expenses.",
    "IFRS 17.84, B65-B66"};
inline constexpr StepInfo kRecognition{
    "recognition", "Net inflows less the risk adjustment are the CSM. A shortfall is a loss.",
    "IFRS 17.32, 38, 47"};
inline constexpr StepInfo kAccretion{
    "interest_accretion",
    "Remaining flows on the opening presentation curve, plus those due, less the opening value.",
    "IFRS 17.87-88"};
inline constexpr StepInfo kServiceRelease{
    "service_release", "The claims, expenses and risk adjustment that were due become revenue.",
    "IFRS 17.41(a), B124"};
inline constexpr StepInfo kLossInterest{
    "loss_component_interest", "The loss component takes its share of the interest on outflows.",
    "IFRS 17.51(c)"};
inline constexpr StepInfo kLossRelease{
    "loss_component_release",
    "The loss component's share of the release is left out of revenue and expense.",
    "IFRS 17.49-52"};
inline constexpr StepInfo kLossClearing{
    "loss_component_clearing",
    "What no claim or expense can absorb is cleared without touching profit.", "IFRS 17.52"};
inline constexpr StepInfo kPayoutDue{
    "payout_due",
    "An account balance that is unpaid at the end of cover becomes an incurred claim.",
    "IFRS 17.40(b)"};
inline constexpr StepInfo kPayoutSettled{
    "payout_settled", "A payment clears the unpaid account balance.", "IFRS 17.40(b)"};
inline constexpr StepInfo kCatchUp{
    "finance_catch_up",
    "The liability in profit or loss moves to its value on the new presentation curve.",
    "IFRS 17.87-88"};
inline constexpr StepInfo kOci{
    "insurance_oci",
    "Accumulated OCI is the value on the current curve less that on the presentation curve.",
    "IFRS 17.90, B130"};
inline constexpr StepInfo kCsmAccretion{
    "csm_accretion", "The CSM earns the rate locked at recognition.", "IFRS 17.44(b), B72(b)"};
inline constexpr StepInfo kCsmAdjustment{"csm_adjustment",
                                         "Changes that relate to future service adjust the CSM.",
                                         "IFRS 17.44(c), B96"};
inline constexpr StepInfo kOnerousLoss{
    "onerous_loss", "What the CSM cannot absorb is a loss. Later gains reverse it first.",
    "IFRS 17.48, 50(b)"};
inline constexpr StepInfo kCsmRelease{
    "csm_release", "The period's share of the coverage units releases the CSM to revenue.",
    "IFRS 17.44(e), B119"};
inline constexpr StepInfo kAcquisitionRecovery{
    "acquisition_recovery", "Acquisition costs enter revenue and expense with the passage of time.",
    "IFRS 17.B125"};
inline constexpr StepInfo kManual{"manual",
                                  "One person proposed the entry and another approved it.", ""};

}  // namespace steps
}  // namespace accrete
