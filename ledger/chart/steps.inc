// The steps that make entries: the constant in accrete::steps, and then the members of StepInfo.
// Names are stored in the journal, so they never change.

ACCRETE_STEP(kPurchase, "purchase", "A lot is recognised at its cost.", "IFRS 9.5.1.1")
ACCRETE_STEP(kCoupon, "coupon", "A coupon is received: face * coupon rate / coupons a year.",
             "IFRS 9.5.4.1")
ACCRETE_STEP(kRedemption, "redemption", "A bond is repaid at face.", "IFRS 9.3.2.3")
ACCRETE_STEP(kInterest, "effective_interest",
             "Amortised cost moves to the value of the remaining flows at the effective rate.",
             "IFRS 9.5.4.1", kAccrues)
ACCRETE_STEP(kFairValue, "fair_value",
             "The lot moves to the value of its remaining flows on its curve plus its spread.",
             "IFRS 9.5.7.1, 5.7.10")
ACCRETE_STEP(kSale, "sale", "What is sold leaves the balance sheet.", "IFRS 9.3.2.12")
ACCRETE_STEP(kRecycling, "recycling",
             "The gain on what is sold, proceeds less amortised cost, moves from OCI to profit.",
             "IFRS 9.5.7.10")
ACCRETE_STEP(kPremium, "premium",
             "A premium received adds to the liability for remaining coverage.", "IFRS 17.40, B120")
ACCRETE_STEP(kBenefit, "benefit",
             "An investment component paid reduces the liability. The rest is an expense.",
             "IFRS 17.84-85")
ACCRETE_STEP(kSalvage, "salvage",
             "Salvage and subrogation that come in settle what was expected, or reduce claims.",
             "IFRS 17.B65(k)")
ACCRETE_STEP(kExpense, "expense",
             "Acquisition costs reduce the liability. Other costs are expenses.",
             "IFRS 17.84, B65-B66")
ACCRETE_STEP(kRecognition, "recognition",
             "Net inflows less the risk adjustment are the CSM. A shortfall is a loss.",
             "IFRS 17.32, 38, 47")
ACCRETE_STEP(
    kAccretion, "interest_accretion",
    "Remaining flows on the opening presentation curve, plus those due, less the opening value.",
    "IFRS 17.87-88", kAccrues)
ACCRETE_STEP(kServiceRelease, "service_release",
             "The claims, expenses and risk adjustment that were due become revenue.",
             "IFRS 17.41(a), B124", kAccrues)
ACCRETE_STEP(kLossInterest, "loss_component_interest",
             "The loss component takes its share of the interest on outflows.", "IFRS 17.51(c)",
             kAccrues)
ACCRETE_STEP(kLossRelease, "loss_component_release",
             "The loss component's share of the release is left out of revenue and expense.",
             "IFRS 17.49-52", kAccrues)
ACCRETE_STEP(kLossClearing, "loss_component_clearing",
             "What no claim or expense can absorb goes with the investment components.",
             "IFRS 17.52")
ACCRETE_STEP(kPayoutDue, "payout_due",
             "An account balance that is unpaid at the end of cover becomes an incurred claim.",
             "IFRS 17.40(b)")
ACCRETE_STEP(kPayoutSettled, "payout_settled", "A payment clears the unpaid account balance.",
             "IFRS 17.40(b)")
ACCRETE_STEP(kSharing, "shared_payments",
             "What a group bears for other groups' policyholders counts as paid when it is due.",
             "IFRS 17.B67-B71")
ACCRETE_STEP(kCatchUp, "finance_catch_up",
             "The liability in profit or loss moves to its value on the new presentation curve.",
             "IFRS 17.87-88")
ACCRETE_STEP(
    kOci, "insurance_oci",
    "Accumulated OCI is the value on the current curve less that on the presentation curve.",
    "IFRS 17.90, B130")
ACCRETE_STEP(kCsmAccretion, "csm_accretion", "The CSM earns the rate locked at recognition.",
             "IFRS 17.44(b), B72(b)", kAccrues)
ACCRETE_STEP(kCsmAdjustment, "csm_adjustment",
             "Changes that relate to future service adjust the CSM.", "IFRS 17.44(c), B96")
ACCRETE_STEP(kOnerousLoss, "onerous_loss",
             "What the CSM cannot absorb is a loss. Later gains reverse it first.",
             "IFRS 17.48, 50(b)")
ACCRETE_STEP(kCsmRelease, "csm_release",
             "The period's share of the coverage units releases the CSM to revenue.",
             "IFRS 17.44(e), B119", kAccrues)
ACCRETE_STEP(kAcquisitionRecovery, "acquisition_recovery",
             "Acquisition costs enter revenue and expense with the passage of time.",
             "IFRS 17.B125", kAccrues)
ACCRETE_STEP(kAmountDue, "amount_due", "An investment component becomes payable.", "IFRS 17.B96(c)")
ACCRETE_STEP(kPastServicePremium, "past_service_premium",
             "A premium for current or past service is revenue.", "IFRS 17.B97(c), B124(d)")
ACCRETE_STEP(kAmortisation, "acquisition_amortised",
             "Acquisition costs become an expense with the passage of the cover.",
             "IFRS 17.55(b)(iii)", kAccrues)
ACCRETE_STEP(kPrepayment, "acquisition_prepaid",
             "Acquisition costs paid before recognition are an asset.", "IFRS 17.28B")
ACCRETE_STEP(kImpairment, "acquisition_impaired", "That asset is written down, or back.",
             "IFRS 17.28E-28F")
ACCRETE_STEP(kPrepaymentUsed, "acquisition_transferred",
             "That asset enters the measurement of its group.", "IFRS 17.28C, 38(c)")
ACCRETE_STEP(kConsideration, "consideration",
             "The consideration for contracts stands in for a premium.", "IFRS 17.77, B94")
ACCRETE_STEP(kCombination, "business_combination",
             "As at recognition, but a shortfall is goodwill.", "IFRS 17.B95A")
ACCRETE_STEP(kJoining, "contracts_added",
             "A tranche is measured on the curve of its own day, and adds its margin or its loss.",
             "IFRS 17.28, 44(a)")
ACCRETE_STEP(kPremiumExperience, "premium_experience",
             "The part of the premium variance that is for current or past service is revenue.",
             "IFRS 17.B97(c), B124(d)", kAccrues)
ACCRETE_STEP(kNonPerformance, "non_performance",
             "A change in the reinsurer's risk of default does not adjust the CSM.", "IFRS 17.67")
ACCRETE_STEP(kTimeValue, "time_value",
             "The time value of options and guarantees moves to its new estimate.",
             "IFRS 17.B48, B97(a)")
ACCRETE_STEP(kVariableFee, "variable_fee",
             "The return on the underlying items, less the financial "
             "change in the cash flows, adjusts the CSM.",
             "IFRS 17.45(b)-(c), B111-B115", kAccrues)
ACCRETE_STEP(kLossRecovery, "loss_recovery",
             "What a treaty recovers of a loss on underlying contracts is income.",
             "IFRS 17.66(c)(i), 66A-66B, B119D")
ACCRETE_STEP(kAllocation, "premium_allocation",
             "Expected premiums become revenue with the passage of the cover.",
             "IFRS 17.55(b), B126", kAccrues)
ACCRETE_STEP(kFinancing, "financing_interest",
             "What is received and not yet earned grows at the rates locked at recognition.",
             "IFRS 17.56, B72(d)", kAccrues)
ACCRETE_STEP(kRetroactiveCover, "retroactive_cover",
             "As at recognition, but the net cost of reinsuring past events is an expense at once.",
             "IFRS 17.65A")
ACCRETE_STEP(kRetroactiveChange, "retroactive_change",
             "A change in the reinsurance of past events is profit or loss, as those claims are.",
             "IFRS 17.65A, 66(c)(i)")
ACCRETE_STEP(kClaimsIncurred, "claims_incurred",
             "The claims of the period, and their risk adjustment, are an expense.",
             "IFRS 17.42(a)", kAccrues)
ACCRETE_STEP(kPastService, "claims_reestimated",
             "A change in the claims of earlier years is an expense of past service.",
             "IFRS 17.42(b)", kAccrues)
ACCRETE_STEP(kClaimsFinance, "claims_finance",
             "Incurred claims accrete, and move to their value on the current curve.",
             "IFRS 17.42(c), B133", kAccrues)
ACCRETE_STEP(kExchange, "exchange_differences",
             "Balances in another currency move to the closing rate.", "IFRS 17.30, IAS 21.23, 28")
ACCRETE_STEP(kCreditLoss, "credit_loss",
             "The allowance moves to the expected credit losses on what is held.",
             "IFRS 9.5.5.1-5.5.8")
ACCRETE_STEP(kNetInterest, "interest_not_earned",
             "A credit-impaired bond earns interest only on its amount net of the allowance.",
             "IFRS 9.5.4.1(b)", kAccrues)
ACCRETE_STEP(kWriteOff, "write_off",
             "What will not be recovered is written off, against the allowance first.",
             "IFRS 9.5.4.4")
ACCRETE_STEP(kRecovery, "recovery", "A bond in default pays what was expected to be recovered.",
             "IFRS 9.5.4.4")
ACCRETE_STEP(
    kIncome, "investment_income",
    "A dividend or rent is income. A distribution by a business reduces its carrying amount.",
    "IFRS 9.5.7.1A, IAS 28.10")
ACCRETE_STEP(kDepreciation, "depreciation",
             "Property at cost is written down to its residual value in a straight line.",
             "IAS 40.56", kAccrues)
ACCRETE_STEP(kShareOfProfit, "share_of_profit",
             "A share of a business takes its part of the profit or loss.", "IAS 28.10, 38")
ACCRETE_STEP(kMatching, "finance_matching",
             "Finance expense is split between profit or loss and OCI as "
             "the return on the underlying items is, or as the yield says.",
             "IFRS 17.89(b), B132(c), B134")
ACCRETE_STEP(
    kOciRunOff, "oci_run_off",
    "The OCI that an earlier method left runs off on the assumptions of the day of the change.",
    "IFRS 17.B135-B136", kAccrues)
ACCRETE_STEP(kPolicyChange, "policy_change",
             "Opening equity moves to where it would be had the new method always applied.",
             "IAS 8.22")
ACCRETE_STEP(kBroughtForward, "brought_forward",
             "The balances of the old books are brought forward.", "IFRS 17.C4")
ACCRETE_STEP(kOldBalances, "old_balances_derecognised",
             "Balances that would not exist under the new rules go to retained earnings.",
             "IFRS 17.C4(b)")
ACCRETE_STEP(
    kTransition, "transition",
    "The balances at the transition date open against retained earnings and accumulated OCI.",
    "IFRS 17.C3-C24")
ACCRETE_STEP(kManual, "manual", "One person proposed the entry and another approved it.", "")
