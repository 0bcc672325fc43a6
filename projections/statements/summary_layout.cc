// The default layout: profit or loss, OCI and the balance sheet, in brief.
#include "ledger/chart/accounts.h"
#include "projections/statements/sums.h"

namespace accrete {
namespace {

// clang-format off
std::vector<Layout> RestOfProfit() {
  using namespace chart;  // NOLINT(google-build-using-namespace)
  using enum Statement::Role;
  return {
    {kItem, "interest_income", "Interest income", {{kInterestIncome}}},
    {kItem, "fair_value_gains", "Fair value gains", {{kFairValueGains}}},
    {kItem, "realised_gains", "Realised gains", {{kRealisedGains}}},
    {kItem, "dividends", "Dividends", {{kDividends}}},
    {kItem, "property_income", "Rent, less depreciation", {{kRent, kDepreciation}}},
    {kItem, "share_of_profit", "Share of the profit of businesses", {{kBusinessProfit}}},
    {kItem, "credit_losses", "Credit losses", {{kCreditLosses}}},
    {kItem, "other_investment_income", "Other investment income",
     {{kInvestmentIncome}, {kInterestIncome, kFairValueGains, kRealisedGains, kDividends, kRent,
      kDepreciation, kBusinessProfit, kCreditLosses}}},
    {kItem, "finance_expense", "Insurance finance expenses", {{kFinance}, {kReinsuranceFinance}}},
    {kDetail, "finance_catch_up", "of which catch-up", {{kCatchUp}}},
    {kDetail, "csm_accretion", "of which interest on the CSM", {{kCsmAccretion}}},
    {kItem, "reinsurance_finance", "Reinsurance finance income", {{kReinsuranceFinance}}},
    {kItem, "exchange_differences", "Exchange differences", {{kExchangeDifferences}}},
    {kTotal, "net_financial_result", "Net financial result",
     {{kInvestmentIncome, kFinance, kExchangeDifferences}}},
    {kItem, "other_income", "Other income and expenses",
     {{kProfitOrLoss}, {kRevenue, kServiceExpense, kReinsuranceResult, kInvestmentIncome, kFinance,
      kExchangeDifferences}}},
    {kTotal, "profit", "Profit", {{kProfitOrLoss}}},
  };
}

std::vector<Layout> ComprehensiveIncome() {
  using namespace chart;  // NOLINT(google-build-using-namespace)
  using enum Statement::Role;
  return {
    {kItem, "oci_investments", "Investments at FVOCI", {{kOciInvestments}}},
    {kItem, "oci_insurance", "Insurance finance expenses", {{kOciInsurance}, {kOciReinsurance}}},
    {kItem, "oci_reinsurance", "Reinsurance finance income", {{kOciReinsurance}}},
    {kItem, "oci_other", "Other items", {{kOci}, {kOciInvestments, kOciInsurance}}},
    {kTotal, "oci", "Other comprehensive income", {{kOci}}},
    {kTotal, "comprehensive_income", "Total comprehensive income", {{kProfitOrLoss, kOci}}},
  };
}

std::vector<Layout> BalanceSheet() {
  using enum Side;
  using namespace chart;  // NOLINT(google-build-using-namespace)
  using enum Statement::Role;
  return {
    {kItem, "cash", "Cash", {{kCash}, {}, kDebit}},
    {kItem, "investments", "Investments", {{kInvestments}, {}, kDebit}},
    {kItem, "insurance_assets", "Insurance contract assets", {.side = kDebit, .issued = true}},
    {kItem, "reinsurance_assets", "Reinsurance contract assets", {.side = kDebit, .held = true}},
    {kDetail, "reinsurance", "net of its liabilities", {{kReinsurance}, {}, kDebit}},
    {kItem, "other_assets", "Other assets",
     {{kAssets}, {kCash, kInvestments, kReinsurance, kPrepaidAcquisition}, kDebit}},
    {kTotal, "assets", "Total assets",
     {{kAssets}, {kReinsurance, kPrepaidAcquisition}, kDebit, true, true}},
    {kItem, "insurance_liabilities", "Insurance contract liabilities", {.issued = true}},
    {kDetail, "future_cash_flows", "net future cash flows", {{kCashFlows}}},
    {kDetail, "loss_component", "of which loss component", {{kLossComponent}}},
    {kDetail, "risk_adjustment", "risk adjustment", {{kRiskAdjustment}}},
    {kDetail, "csm", "contractual service margin", {{kCsm}}},
    {kDetail, "incurred_claims", "incurred claims", {{kLic}}},
    {kDetail, "other_contract_balances", "prepaid costs and other balances",
     {{kLrc, kPrepaidAcquisition}, {kCashFlows, kRiskAdjustment, kCsm}}},
    {kItem, "reinsurance_liabilities", "Reinsurance contract liabilities", {.held = true}},
    {kItem, "other_liabilities", "Other liabilities", {{kLiabilities}, {kLrc, kLic}}},
    {kTotal, "liabilities", "Total liabilities",
     {{kLiabilities}, {kLrc, kLic}, kCredit, true, true}},
    {kItem, "capital", "Capital and other reserves", {{kEquity}, {kRetainedEarnings}}},
    {kItem, "retained_earnings", "Retained earnings", {{kProfitOrLoss, kRetainedEarnings}}},
    {kItem, "accumulated_oci", "Accumulated OCI", {{kOci}}},
    {kTotal, "equity", "Total equity", {{kEquity, kProfitOrLoss, kOci}}},
    {kTotal, "liabilities_and_equity", "Total liabilities and equity",
     {{kLiabilities, kEquity, kProfitOrLoss, kOci}, {kLrc, kLic}, kCredit, true, true}},
  };
}
// clang-format on

}  // namespace

// clang-format off
std::vector<Layout> ServiceResult() {
  using namespace chart;  // NOLINT(google-build-using-namespace)
  using enum Statement::Role;
  return {
    {kItem, "insurance_revenue", "Insurance revenue", {{kRevenue}}},
    {kDetail, "csm_release", "of which release of the CSM", {{kRevenueCsm}}},
    {kItem, "service_expense", "Insurance service expenses", {{kServiceExpense}}},
    {kItem, "reinsurance_result", "Net result of reinsurance held", {{kReinsuranceResult}}},
    {kDetail, "reinsurance_premiums", "of which premiums", {{kReinsurancePremiums}}},
    {kDetail, "reinsurance_recoveries", "of which recoveries", {{kReinsuranceRecoveries}}},
    {kTotal, "service_result", "Insurance service result",
     {{kRevenue, kServiceExpense, kReinsuranceResult}}},
  };
}
// clang-format on

std::vector<Statement> SummaryStatements(const Sums& sums) {
  std::vector statements = {sums.Begin("profit_or_loss", "Profit or loss"),
                            sums.Begin("comprehensive_income", "Other comprehensive income"),
                            sums.Begin("balance_sheet", "Balance sheet")};
  sums.Draw("", ServiceResult(), Sums::Part::kMoved, statements[0]);
  sums.Draw("", RestOfProfit(), Sums::Part::kMoved, statements[0]);
  sums.Draw("", ComprehensiveIncome(), Sums::Part::kMoved, statements[1]);
  sums.Draw("", BalanceSheet(), Sums::Part::kClosing, statements[2]);
  return statements;
}

}  // namespace accrete
