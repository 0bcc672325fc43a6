// The chart of accounts: the constant in accrete::chart, the path, and what the account holds.
// Paths are stored in the journal, so they never change.

ACCRETE_ACCOUNT(kAssets, "asset", "All assets.")
ACCRETE_ACCOUNT(kCash, "asset:cash", "Cash received and paid.")
ACCRETE_ACCOUNT(kInvestments, "asset:investments", "All lots.")
ACCRETE_ACCOUNT(kAtAmortisedCost, "asset:investments:amortised_cost",
                "Bonds at amortised cost, before any allowance.")
ACCRETE_ACCOUNT(kAllowance, "asset:investments:amortised_cost:allowance",
                "Expected credit losses on those bonds.")
ACCRETE_ACCOUNT(kAtFvoci, "asset:investments:fvoci",
                "Bonds and equities at fair value through OCI.")
ACCRETE_ACCOUNT(kAtFvpl, "asset:investments:fvpl", "Lots at fair value through profit or loss.")
ACCRETE_ACCOUNT(kAtCost, "asset:investments:cost", "Property at cost, less depreciation.")
ACCRETE_ACCOUNT(kAtEquity, "asset:investments:equity_method",
                "Shares of businesses under the equity method.")
ACCRETE_ACCOUNT(kCouponsReceivable, "asset:investments:coupons_receivable",
                "The coupons that stay with the seller of a bond that is sold ex coupon.")
ACCRETE_ACCOUNT(kReinsurance, "asset:reinsurance",
                "Reinsurance held, with the same accounts below it as the liabilities have.")
ACCRETE_ACCOUNT(kReinsuranceLrc, "asset:reinsurance:lrc", "Its asset for remaining coverage.")
ACCRETE_ACCOUNT(kReinsuranceLic, "asset:reinsurance:lic", "Its asset for incurred claims.")
ACCRETE_ACCOUNT(kPrepaidAcquisition, "asset:acquisition_costs",
                "Acquisition costs paid before their group is recognised.")
ACCRETE_ACCOUNT(kGoodwill, "asset:goodwill",
                "The shortfall on contracts acquired in a business combination.")
ACCRETE_ACCOUNT(kClearing, "asset:clearing", "Considerations that are not settled in cash.")
ACCRETE_ACCOUNT(kCombinationClearing, "asset:clearing:business_combinations",
                "The consideration for contracts acquired in a business combination.")
ACCRETE_ACCOUNT(kModificationClearing, "asset:clearing:modifications",
                "The price that modified contracts carry from their old group to the new one.")
ACCRETE_ACCOUNT(kEquipment, "asset:equipment",
                "Buildings, equipment and software for the insurer's own use, by manual entry.")
ACCRETE_ACCOUNT(kLoans, "asset:loans", "Loans made that are no lots, by manual entry.")
ACCRETE_ACCOUNT(kTaxAsset, "asset:tax", "Income tax to be refunded, by manual entry.")
ACCRETE_ACCOUNT(kDeferredTaxAsset, "asset:tax:deferred", "Deferred tax assets, by manual entry.")
ACCRETE_ACCOUNT(kBetweenBooks, "asset:between_books",
                "What does not cancel between books, in a consolidation only.")

ACCRETE_ACCOUNT(kLiabilities, "liability", "All liabilities.")
ACCRETE_ACCOUNT(kLrc, "liability:lrc", "The liability for remaining coverage.")
ACCRETE_ACCOUNT(kCashFlows, "liability:lrc:cash_flows",
                "The future cash flows on the current curve, with the accounts below it. Under the "
                "premium allocation approach, what is received and not yet earned.")
ACCRETE_ACCOUNT(kLossComponent, "liability:lrc:cash_flows:loss_component",
                "The part of the cash flows that is a loss component.")
ACCRETE_ACCOUNT(kTimeValue, "liability:lrc:cash_flows:time_value",
                "The time value of options and guarantees.")
ACCRETE_ACCOUNT(kMirrored, "liability:lrc:cash_flows:mirroring",
                "What mirroring takes off the cash flows.")
ACCRETE_ACCOUNT(kRiskAdjustment, "liability:lrc:risk_adjustment",
                "The risk adjustment of the remaining coverage.")
ACCRETE_ACCOUNT(kCsm, "liability:lrc:csm", "The contractual service margin.")
ACCRETE_ACCOUNT(kShared, "liability:lrc:shared",
                "What groups have borne for other groups' policyholders. What does not cancel "
                "between them is owed to future policyholders.")
ACCRETE_ACCOUNT(kLic, "liability:lic", "The liability for incurred claims.")
ACCRETE_ACCOUNT(kClaimsCashFlows, "liability:lic:cash_flows",
                "The present value of the claims that are incurred and unpaid.")
ACCRETE_ACCOUNT(kClaimsRisk, "liability:lic:risk_adjustment",
                "The risk adjustment of those claims.")
ACCRETE_ACCOUNT(kPayable, "liability:lic:payable", "Investment components that are due and unpaid.")
ACCRETE_ACCOUNT(kBorrowings, "liability:borrowings",
                "Loans taken and bonds issued, by manual entry.")
ACCRETE_ACCOUNT(kInterestPayable, "liability:borrowings:interest",
                "Interest on them that is accrued and unpaid, by manual entry.")
ACCRETE_ACCOUNT(kDividendsPayable, "liability:dividends",
                "Dividends that are declared and unpaid, by manual entry.")
ACCRETE_ACCOUNT(kTaxPayable, "liability:tax", "Income tax to be paid, by manual entry.")
ACCRETE_ACCOUNT(kDeferredTax, "liability:tax:deferred",
                "Deferred tax liabilities, by manual entry.")

ACCRETE_ACCOUNT(kEquity, "equity",
                "Capital and reserves. Profit and OCI stay in their own accounts.")
ACCRETE_ACCOUNT(kCapital, "equity:capital", "What the owners have paid in, by manual entry.")
ACCRETE_ACCOUNT(kRetainedEarnings, "equity:retained_earnings",
                "What the transition and changes of policy add to opening equity.")
ACCRETE_ACCOUNT(kDividendsDeclared, "equity:retained_earnings:dividends",
                "Dividends to the owners, by manual entry.")
ACCRETE_ACCOUNT(kDistributions, "equity:dividends",
                "The same, but the default layout counts it with capital and other reserves.")

ACCRETE_ACCOUNT(kProfitOrLoss, "pnl", "Profit or loss.")
ACCRETE_ACCOUNT(kRevenue, "pnl:revenue", "Insurance revenue.")
ACCRETE_ACCOUNT(kRevenueExpected, "pnl:revenue:expected_claims",
                "The claims and expenses that were expected for the period.")
ACCRETE_ACCOUNT(kRevenueRisk, "pnl:revenue:risk_adjustment", "The release of the risk adjustment.")
ACCRETE_ACCOUNT(kRevenueCsm, "pnl:revenue:csm_release", "The release of the CSM.")
ACCRETE_ACCOUNT(kRevenueAcquisition, "pnl:revenue:acquisition_costs",
                "The recovery of acquisition costs.")
ACCRETE_ACCOUNT(kRevenueExperience, "pnl:revenue:premium_experience",
                "Premiums, and their variances, for current or past service.")
ACCRETE_ACCOUNT(kRevenueAllocated, "pnl:revenue:allocated_premiums",
                "Premiums earned under the premium allocation approach.")
ACCRETE_ACCOUNT(kRevenueLossComponent, "pnl:revenue:loss_component",
                "The loss component's share of the release, which is left out of revenue.")
ACCRETE_ACCOUNT(
    kRetroactiveCost, "pnl:revenue:retroactive_cover",
    "The net cost of reinsuring past events. It is booked below pnl:reinsurance:premiums.")
ACCRETE_ACCOUNT(kServiceExpense, "pnl:service_expense", "Insurance service expenses.")
ACCRETE_ACCOUNT(kClaims, "pnl:service_expense:claims",
                "Claims incurred, without investment components.")
ACCRETE_ACCOUNT(kPastService, "pnl:service_expense:past_service",
                "Changes in the claims of earlier accident years.")
ACCRETE_ACCOUNT(kMaintenance, "pnl:service_expense:maintenance", "Maintenance expenses paid.")
ACCRETE_ACCOUNT(kAcquisitionExpense, "pnl:service_expense:acquisition_costs",
                "Acquisition costs, as they are amortised or expensed.")
ACCRETE_ACCOUNT(kImpairment, "pnl:service_expense:acquisition_impairment",
                "The impairment of prepaid acquisition costs, and its reversal.")
ACCRETE_ACCOUNT(kOnerousLosses, "pnl:service_expense:onerous_losses",
                "Losses on onerous contracts, and their reversal.")
ACCRETE_ACCOUNT(kLossComponentUsed, "pnl:service_expense:loss_component",
                "The loss component's share of the release, which is left out of expenses.")
ACCRETE_ACCOUNT(
    kNonPerformance, "pnl:service_expense:non_performance",
    "Changes in a reinsurer's risk of default. They are booked below pnl:reinsurance:recoveries.")
ACCRETE_ACCOUNT(kReinsuranceResult, "pnl:reinsurance", "The net result of reinsurance held.")
ACCRETE_ACCOUNT(kReinsurancePremiums, "pnl:reinsurance:premiums",
                "The allocation of its premiums, with the same accounts below it as revenue has.")
ACCRETE_ACCOUNT(kReinsuranceRecoveries, "pnl:reinsurance:recoveries",
                "Its recoveries, with the same accounts below it as service expenses have.")
ACCRETE_ACCOUNT(kInvestmentIncome, "pnl:investment", "The return on investments.")
ACCRETE_ACCOUNT(kInterestIncome, "pnl:investment:interest", "Interest at the effective rate.")
ACCRETE_ACCOUNT(kFairValueGains, "pnl:investment:fair_value",
                "Changes in the value of lots at FVPL.")
ACCRETE_ACCOUNT(kRealisedGains, "pnl:investment:realised",
                "Gains on sales, those recycled from OCI included.")
ACCRETE_ACCOUNT(kDividends, "pnl:investment:dividends", "Dividends on equities.")
ACCRETE_ACCOUNT(kRent, "pnl:investment:rent", "Rent from property.")
ACCRETE_ACCOUNT(kDepreciation, "pnl:investment:depreciation",
                "The depreciation of property at cost.")
ACCRETE_ACCOUNT(kBusinessProfit, "pnl:investment:share_of_profit",
                "The share of the profit of businesses under the equity method.")
ACCRETE_ACCOUNT(kCreditLosses, "pnl:investment:credit_losses",
                "Changes in expected credit losses, and write-offs.")
ACCRETE_ACCOUNT(kFinance, "pnl:finance", "Insurance finance expenses in profit or loss.")
ACCRETE_ACCOUNT(
    kAccretion, "pnl:finance:accretion",
    "Interest on the cash flows and on incurred claims, on the presentation curve, and on "
    "unearned premiums that have a financing component.")
ACCRETE_ACCOUNT(kCatchUp, "pnl:finance:catch_up",
                "What moves their value to a new presentation curve.")
ACCRETE_ACCOUNT(kCsmAccretion, "pnl:finance:csm", "Interest on the CSM.")
ACCRETE_ACCOUNT(kTimeValueChange, "pnl:finance:time_value",
                "Changes in the time value of options and guarantees.")
ACCRETE_ACCOUNT(kVariableFee, "pnl:finance:variable_fee",
                "The return on the underlying items beyond the financial change in the cash flows.")
ACCRETE_ACCOUNT(
    kMatching, "pnl:finance:matching",
    "What a method moves to or from OCI, or the liability, to follow the underlying items.")
ACCRETE_ACCOUNT(kMethodChange, "pnl:finance:method_change",
                "The run-off of the OCI that an earlier method left.")
ACCRETE_ACCOUNT(
    kReinsuranceFinance, "pnl:finance:reinsurance",
    "Finance income of reinsurance held, with the same accounts below it as pnl:finance has.")
ACCRETE_ACCOUNT(kExchangeDifferences, "pnl:exchange_differences",
                "Exchange differences on lots and groups in another currency.")
ACCRETE_ACCOUNT(kOtherExpense, "pnl:other_expense",
                "Expenses that are not attributable to the contracts.")
ACCRETE_ACCOUNT(kBorrowingCosts, "pnl:financing",
                "Interest on borrowings, and other costs of financing, by manual entry.")
ACCRETE_ACCOUNT(kIncomeTax, "pnl:tax", "Income tax, by manual entry.")
ACCRETE_ACCOUNT(kDiscontinued, "pnl:discontinued",
                "The result of discontinued operations after tax, by manual entry.")

ACCRETE_ACCOUNT(kOci, "oci", "Other comprehensive income.")
ACCRETE_ACCOUNT(kOciInvestments, "oci:investments", "Gains on lots at FVOCI.")
ACCRETE_ACCOUNT(kOciAllowance, "oci:investments:allowance",
                "Expected credit losses on bonds at FVOCI.")
ACCRETE_ACCOUNT(kOciEquities, "oci:investments:equities",
                "Gains on equities at FVOCI, which never reach profit or loss.")
ACCRETE_ACCOUNT(kOciInsurance, "oci:insurance", "Insurance finance expenses in OCI.")
ACCRETE_ACCOUNT(kOciReinsurance, "oci:insurance:reinsurance", "The same for reinsurance held.")
ACCRETE_ACCOUNT(kOciTranslation, "oci:translation",
                "What translating a book leaves, in a consolidation only.")
ACCRETE_ACCOUNT(kOciTax, "oci:tax", "Income tax on OCI that may be reclassified, by manual entry.")
ACCRETE_ACCOUNT(kOciTaxKept, "oci:tax:not_reclassified",
                "Income tax on OCI that will not be, by manual entry.")
