#include "calculators/steps.h"

namespace accrete {

const StepInfo* FindStep(const Step& step) {
  for (const StepInfo* info : {&steps::kPurchase,
                               &steps::kCoupon,
                               &steps::kRedemption,
                               &steps::kInterest,
                               &steps::kFairValue,
                               &steps::kSale,
                               &steps::kRecycling,
                               &steps::kPremium,
                               &steps::kBenefit,
                               &steps::kExpense,
                               &steps::kRecognition,
                               &steps::kAccretion,
                               &steps::kServiceRelease,
                               &steps::kLossInterest,
                               &steps::kLossRelease,
                               &steps::kLossClearing,
                               &steps::kPayoutDue,
                               &steps::kPayoutSettled,
                               &steps::kCatchUp,
                               &steps::kOci,
                               &steps::kCsmAccretion,
                               &steps::kCsmAdjustment,
                               &steps::kOnerousLoss,
                               &steps::kCsmRelease,
                               &steps::kAcquisitionRecovery,
                               &steps::kAmountDue,
                               &steps::kPastServicePremium,
                               &steps::kAmortisation,
                               &steps::kPrepayment,
                               &steps::kImpairment,
                               &steps::kPrepaymentUsed,
                               &steps::kConsideration,
                               &steps::kCombination,
                               &steps::kJoining,
                               &steps::kPremiumExperience,
                               &steps::kNonPerformance,
                               &steps::kTimeValue,
                               &steps::kVariableFee,
                               &steps::kLossRecovery,
                               &steps::kAllocation,
                               &steps::kClaimsIncurred,
                               &steps::kPastService,
                               &steps::kClaimsFinance,
                               &steps::kExchange,
                               &steps::kManual}) {
    if (info->name == step.text()) return info;
  }
  return nullptr;
}

}  // namespace accrete
