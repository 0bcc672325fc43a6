// The accounts that the calculators post to. docs/accounting.md describes each.
#pragma once

#include <string_view>

namespace accrete::chart {

inline constexpr std::string_view kCash = "asset:cash";
inline constexpr std::string_view kPrepaidAcquisition = "asset:acquisition_costs";
inline constexpr std::string_view kGoodwill = "asset:goodwill";
inline constexpr std::string_view kCombinationClearing = "asset:clearing:business_combinations";
inline constexpr std::string_view kModificationClearing = "asset:clearing:modifications";
inline constexpr std::string_view kAtAmortisedCost = "asset:investments:amortised_cost";
inline constexpr std::string_view kAtFvoci = "asset:investments:fvoci";
inline constexpr std::string_view kAtFvpl = "asset:investments:fvpl";
inline constexpr std::string_view kAtCost = "asset:investments:cost";
inline constexpr std::string_view kAtEquity = "asset:investments:equity_method";
inline constexpr std::string_view kAllowance = "asset:investments:amortised_cost:allowance";

inline constexpr std::string_view kCashFlows = "liability:lrc:cash_flows";
inline constexpr std::string_view kLossComponent = "liability:lrc:cash_flows:loss_component";
inline constexpr std::string_view kTimeValue = "liability:lrc:cash_flows:time_value";
inline constexpr std::string_view kMirrored = "liability:lrc:cash_flows:mirroring";
inline constexpr std::string_view kRiskAdjustment = "liability:lrc:risk_adjustment";
inline constexpr std::string_view kCsm = "liability:lrc:csm";
inline constexpr std::string_view kPayable = "liability:lic:payable";
inline constexpr std::string_view kClaimsCashFlows = "liability:lic:cash_flows";
inline constexpr std::string_view kClaimsRisk = "liability:lic:risk_adjustment";

inline constexpr std::string_view kRevenueExpected = "pnl:revenue:expected_claims";
inline constexpr std::string_view kRevenueRisk = "pnl:revenue:risk_adjustment";
inline constexpr std::string_view kRevenueCsm = "pnl:revenue:csm_release";
inline constexpr std::string_view kRevenueAcquisition = "pnl:revenue:acquisition_costs";
inline constexpr std::string_view kRevenueExperience = "pnl:revenue:premium_experience";
inline constexpr std::string_view kRevenueAllocated = "pnl:revenue:allocated_premiums";
inline constexpr std::string_view kRevenueLossComponent = "pnl:revenue:loss_component";

inline constexpr std::string_view kClaims = "pnl:service_expense:claims";
inline constexpr std::string_view kPastService = "pnl:service_expense:past_service";
inline constexpr std::string_view kNonPerformance = "pnl:service_expense:non_performance";
inline constexpr std::string_view kImpairment = "pnl:service_expense:acquisition_impairment";
inline constexpr std::string_view kMaintenance = "pnl:service_expense:maintenance";
inline constexpr std::string_view kAcquisitionExpense = "pnl:service_expense:acquisition_costs";
inline constexpr std::string_view kOnerousLosses = "pnl:service_expense:onerous_losses";
inline constexpr std::string_view kLossComponentUsed = "pnl:service_expense:loss_component";
inline constexpr std::string_view kOtherExpense = "pnl:other_expense";

inline constexpr std::string_view kInterestIncome = "pnl:investment:interest";
inline constexpr std::string_view kFairValueGains = "pnl:investment:fair_value";
inline constexpr std::string_view kRealisedGains = "pnl:investment:realised";
inline constexpr std::string_view kDividends = "pnl:investment:dividends";
inline constexpr std::string_view kRent = "pnl:investment:rent";
inline constexpr std::string_view kDepreciation = "pnl:investment:depreciation";
inline constexpr std::string_view kBusinessProfit = "pnl:investment:share_of_profit";
inline constexpr std::string_view kCreditLosses = "pnl:investment:credit_losses";

inline constexpr std::string_view kAccretion = "pnl:finance:accretion";
inline constexpr std::string_view kCatchUp = "pnl:finance:catch_up";
inline constexpr std::string_view kCsmAccretion = "pnl:finance:csm";
inline constexpr std::string_view kTimeValueChange = "pnl:finance:time_value";
inline constexpr std::string_view kVariableFee = "pnl:finance:variable_fee";
inline constexpr std::string_view kMatching = "pnl:finance:matching";
inline constexpr std::string_view kMethodChange = "pnl:finance:method_change";
inline constexpr std::string_view kExchangeDifferences = "pnl:exchange_differences";

inline constexpr std::string_view kOciInvestments = "oci:investments";
inline constexpr std::string_view kOciAllowance = "oci:investments:allowance";
inline constexpr std::string_view kOciEquities = "oci:investments:equities";
inline constexpr std::string_view kOciInsurance = "oci:insurance";

inline constexpr std::string_view kRetainedEarnings = "equity:retained_earnings";

}  // namespace accrete::chart
