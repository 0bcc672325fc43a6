// Profit or loss by category, OCI by whether it recycles, and the balance sheet (IFRS 18.47, 69, 88
// and 103).
#include "ledger/chart/accounts.h"
#include "ledger/chart/steps.h"
#include "projections/statements/sums.h"

namespace accrete {
namespace {

using Accounts = std::vector<std::string_view>;

Accounts Both(Accounts one, const Accounts& other) {
  one.insert(one.end(), other.begin(), other.end());
  return one;
}

std::vector<Layout> Narrowed(std::vector<Layout> layouts, Kinds kinds) {
  for (Layout& layout : layouts) layout.postings.kinds &= kinds;
  return layouts;
}

// clang-format off
std::vector<Layout> InvestmentReturn() {
  using namespace chart;  // NOLINT(google-build-using-namespace)
  using enum Statement::Role;
  return {
    {kItem, "interest_income", "Interest at the effective rate", {{kInterestIncome}}},
    {kItem, "fair_value_gains", "Fair value gains", {{kFairValueGains}}},
    {kItem, "amortised_cost_gains", "Gains on selling assets at amortised cost",
     {.accounts = {kRealisedGains}, .kinds = Only(SubjectKind::kAmortised)}},
    {kItem, "other_realised_gains", "Other realised gains",
     {.accounts = {kRealisedGains}, .kinds = AllBut(SubjectKind::kAmortised)}},
    {kItem, "dividends", "Dividends", {{kDividends}}},
    {kItem, "property_income", "Rent, less depreciation", {{kRent, kDepreciation}}},
    {kItem, "credit_losses", "Credit losses", {{kCreditLosses}}},
    {kItem, "other_investment_income", "Other investment income",
     {{kInvestmentIncome}, {kInterestIncome, kFairValueGains, kRealisedGains, kDividends, kRent,
      kDepreciation, kBusinessProfit, kCreditLosses}}},
  };
}

// Whatever a subject of the investing category brings goes there, its exchange differences too.
Statement ProfitByCategory(const Sums& sums, bool investing_is_main) {
  using namespace chart;  // NOLINT(google-build-using-namespace)
  using enum Statement::Role;
  const Kinds investing = investing_is_main ? Only(SubjectKind::kEquityMethod) : kAnyLot;
  const Kinds operating = kAllKinds & ~investing;
  const Accounts later = {kBorrowingCosts, kIncomeTax, kDiscontinued};
  const Accounts not_operating =
      Both({investing_is_main ? kBusinessProfit : kInvestmentIncome}, later);
  Statement statement = sums.Begin("profit_or_loss", "Profit or loss");
  const auto draw = [&](std::string_view section, const std::vector<Layout>& layouts) {
    sums.Draw(section, layouts, Sums::Part::kMoved, statement);
  };
  draw("Operating", Narrowed(ServiceResult(), operating));
  if (investing_is_main) draw("Operating", Narrowed(InvestmentReturn(), operating));
  draw("Operating", Narrowed({
    {kItem, "finance_expense", "Insurance finance expenses", {{kFinance}, {kReinsuranceFinance}}},
    {kItem, "reinsurance_finance", "Reinsurance finance income", {{kReinsuranceFinance}}},
    {kItem, "operating_exchange", "Exchange differences", {{kExchangeDifferences}}},
    {kItem, "other_operating", "Other income and expenses",
     {{kProfitOrLoss}, Both({kRevenue, kServiceExpense, kReinsuranceResult, kInvestmentIncome,
                             kFinance, kExchangeDifferences}, later)}},
    {kTotal, "operating_profit", "Operating profit", {{kProfitOrLoss}, not_operating}},
  }, operating));
  if (!investing_is_main) draw("Investing", InvestmentReturn());
  draw("Investing", {
    {kItem, "share_of_profit", "Share of the profit of businesses", {{kBusinessProfit}}},
    {kItem, "other_investing",
     investing_is_main ? "Sales and exchange differences of those businesses"
                       : "Exchange differences on investments",
     {.accounts = {kProfitOrLoss}, .except = not_operating, .kinds = investing}},
    {kTotal, "profit_before_financing_and_tax", "Profit before financing and income taxes",
     {{kProfitOrLoss}, later}},
  });
  draw("Financing", {
    {kItem, "financing", "Interest on borrowings, and other financing", {{kBorrowingCosts}}},
    {kTotal, "profit_before_tax", "Profit before income taxes",
     {{kProfitOrLoss}, {kIncomeTax, kDiscontinued}}},
  });
  draw("", {
    {kItem, "income_tax", "Income taxes", {{kIncomeTax}}},
    {kItem, "discontinued", "Discontinued operations", {{kDiscontinued}}},
    {kTotal, "profit", "Profit", {{kProfitOrLoss}}},
  });
  return statement;
}

Statement OciByRecycling(const Sums& sums) {
  using namespace chart;  // NOLINT(google-build-using-namespace)
  using enum Statement::Role;
  Statement statement = sums.Begin("comprehensive_income", "Comprehensive income");
  const auto draw = [&](std::string_view section, const std::vector<Layout>& layouts) {
    sums.Draw(section, layouts, Sums::Part::kMoved, statement);
  };
  // A subtotal has two kinds of postings, so it names none.
  const auto subtotal = [&](const std::string& key, const std::string& label) {
    Statement::Line total{key, label, kTotal, std::vector<Money>(statement.columns.size()),
                          statement.lines.back().section};
    for (const Statement::Line& line : statement.lines) {
      if (line.section == total.section && line.role == kItem) AddTo(total.amounts, line.amounts);
    }
    statement.lines.push_back(std::move(total));
  };
  const Kinds recycling = AllBut(SubjectKind::kMatchedGroup);
  draw("", {{kItem, "profit_of_period", "Profit", {{kProfitOrLoss}}}});
  draw("May be reclassified to profit or loss", {
    {kItem, "oci_bonds", "Bonds at fair value through OCI", {{kOciInvestments}, {kOciEquities}}},
    {kDetail, "oci_bonds_reclassified", "of which reclassified on sales",
     {.accounts = {kOciInvestments}, .except = {kOciEquities}, .step = steps::kRecycling.name}},
    {kItem, "oci_insurance_finance", "Insurance finance expenses",
     {.accounts = {kOciInsurance}, .except = {kOciReinsurance}, .kinds = recycling}},
    {kDetail, "oci_insurance_reclassified", "of which reclassified after a change of method",
     {.accounts = {kOciInsurance}, .except = {kOciReinsurance}, .kinds = recycling,
      .step = steps::kOciRunOff.name}},
    {kItem, "oci_reinsurance", "Reinsurance finance income", {{kOciReinsurance}}},
    {kItem, "oci_translation", "Translation of foreign books", {{kOciTranslation}}},
    {kItem, "oci_other_items", "Other items",
     {{kOci}, {kOciInvestments, kOciInsurance, kOciTranslation, kOciTax}}},
    {kItem, "oci_tax", "Income taxes", {{kOciTax}, {kOciTaxKept}}},
  });
  subtotal("oci_recyclable", "Total that may be reclassified");
  draw("Will not be reclassified", {
    {kItem, "oci_equities", "Equities at fair value through OCI", {{kOciEquities}}},
    {kItem, "oci_matched", "Insurance finance expenses that match the underlying items",
     {.accounts = {kOciInsurance}, .except = {kOciReinsurance},
      .kinds = Only(SubjectKind::kMatchedGroup)}},
    {kItem, "oci_tax_not_reclassified", "Income taxes", {{kOciTaxKept}}},
  });
  subtotal("oci_not_recyclable", "Total that will not be reclassified");
  draw("", {
    {kTotal, "oci", "Other comprehensive income", {{kOci}}},
    {kTotal, "comprehensive_income", "Total comprehensive income", {{kProfitOrLoss, kOci}}},
  });
  return statement;
}

Statement FullBalanceSheet(const Sums& sums) {
  using namespace chart;  // NOLINT(google-build-using-namespace)
  using enum Side;
  using enum Statement::Role;
  Statement statement = sums.Begin("balance_sheet", "Balance sheet");
  const auto draw = [&](std::string_view section, const std::vector<Layout>& layouts) {
    sums.Draw(section, layouts, Sums::Part::kClosing, statement);
  };
  draw("Assets", {
    {kItem, "at_amortised_cost", "Financial assets at amortised cost",
     {{kAtAmortisedCost}, {}, kDebit}},
    {kItem, "at_fvoci", "Financial assets at fair value through OCI", {{kAtFvoci}, {}, kDebit}},
    {kItem, "at_fvpl", "Financial assets at fair value through profit or loss",
     {.accounts = {kAtFvpl}, .side = kDebit, .kinds = AllBut(SubjectKind::kProperty)}},
    {kItem, "property_at_fair_value", "Investment property at fair value",
     {.accounts = {kAtFvpl}, .side = kDebit, .kinds = Only(SubjectKind::kProperty)}},
    {kItem, "property_at_cost", "Investment property at cost", {{kAtCost}, {}, kDebit}},
    {kItem, "equity_method", "Businesses under the equity method", {{kAtEquity}, {}, kDebit}},
    {kItem, "other_investments", "Coupons receivable, and other investments",
     {{kInvestments}, {kAtAmortisedCost, kAtFvoci, kAtFvpl, kAtCost, kAtEquity}, kDebit}},
    {kTotal, "investments", "Total investments", {{kInvestments}, {}, kDebit}},
    {kItem, "cash", "Cash", {{kCash}, {}, kDebit}},
    {kItem, "insurance_assets", "Insurance contract assets", {.side = kDebit, .issued = true}},
    {kItem, "reinsurance_assets", "Reinsurance contract assets", {.side = kDebit, .held = true}},
    {kItem, "loans", "Loans", {{kLoans}, {}, kDebit}},
    {kItem, "equipment", "Equipment and other assets in own use", {{kEquipment}, {}, kDebit}},
    {kItem, "goodwill", "Goodwill", {{kGoodwill}, {}, kDebit}},
    {kItem, "current_tax_assets", "Current tax assets", {{kTaxAsset}, {kDeferredTaxAsset}, kDebit}},
    {kItem, "deferred_tax_assets", "Deferred tax assets", {{kDeferredTaxAsset}, {}, kDebit}},
    {kItem, "between_books", "Unmatched between books", {{kBetweenBooks}, {}, kDebit}},
    {kItem, "sundry_assets", "Other assets",
     {{kAssets}, {kCash, kInvestments, kReinsurance, kPrepaidAcquisition, kGoodwill, kTaxAsset,
      kBetweenBooks, kLoans, kEquipment}, kDebit}},
    {kTotal, "assets", "Total assets",
     {{kAssets}, {kReinsurance, kPrepaidAcquisition}, kDebit, true, true}},
  });
  draw("Liabilities", {
    {kItem, "insurance_liabilities", "Insurance contract liabilities", {.issued = true}},
    {kItem, "reinsurance_liabilities", "Reinsurance contract liabilities", {.held = true}},
    {kItem, "borrowings", "Borrowings", {{kBorrowings}}},
    {kItem, "current_tax_liabilities", "Current tax liabilities", {{kTaxPayable}, {kDeferredTax}}},
    {kItem, "deferred_tax_liabilities", "Deferred tax liabilities", {{kDeferredTax}}},
    {kItem, "sundry_liabilities", "Other liabilities",
     {{kLiabilities}, {kLrc, kLic, kBorrowings, kTaxPayable}}},
    {kTotal, "liabilities", "Total liabilities",
     {{kLiabilities}, {kLrc, kLic}, kCredit, true, true}},
  });
  draw("Equity", Reserves());
  draw("Equity", {{kTotal, "equity", "Total equity", {{kEquity, kProfitOrLoss, kOci}}}});
  draw("", {
    {kTotal, "liabilities_and_equity", "Total liabilities and equity",
     {{kLiabilities, kEquity, kProfitOrLoss, kOci}, {kLrc, kLic}, kCredit, true, true}},
  });
  return statement;
}
// clang-format on

}  // namespace

std::vector<Statement> Ifrs18Statements(const Sums& sums, bool investing_is_main) {
  return {ProfitByCategory(sums, investing_is_main), OciByRecycling(sums), FullBalanceSheet(sums),
          ChangesInEquity(sums), CashFlows(sums, investing_is_main)};
}

}  // namespace accrete
