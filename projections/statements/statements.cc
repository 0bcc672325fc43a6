#include "projections/statements/statements.h"

#include <algorithm>
#include <array>
#include <map>
#include <string_view>

#include "ledger/chart/accounts.h"
#include "ledger/chart/steps.h"
#include "projections/statements/portfolios.h"

namespace accrete {
namespace {

// Whether debits or credits are shown as positive.
enum class Side { kDebit, kCredit };

// A line sums some accounts, less those that other lines show.
struct Layout {
  Statement::Role role;
  std::string_view key;
  std::string_view label;
  std::vector<std::string_view> accounts;
  std::vector<std::string_view> except = {};
  Side side = Side::kCredit;
  // The portfolios that it adds, where they are on its side.
  bool issued = false;
  bool held = false;
};

// clang-format off
std::vector<Layout> ProfitOrLoss() {
  using namespace chart;  // NOLINT(google-build-using-namespace)
  using enum Statement::Role;
  return {
    {kItem, "insurance_revenue", "Insurance revenue", {kRevenue}},
    {kDetail, "csm_release", "of which release of the CSM", {kRevenueCsm}},
    {kItem, "service_expense", "Insurance service expenses", {kServiceExpense}},
    {kItem, "reinsurance_result", "Net result of reinsurance held", {kReinsuranceResult}},
    {kDetail, "reinsurance_premiums", "of which premiums", {kReinsurancePremiums}},
    {kDetail, "reinsurance_recoveries", "of which recoveries", {kReinsuranceRecoveries}},
    {kTotal, "service_result", "Insurance service result",
     {kRevenue, kServiceExpense, kReinsuranceResult}},
    {kItem, "interest_income", "Interest income", {kInterestIncome}},
    {kItem, "fair_value_gains", "Fair value gains", {kFairValueGains}},
    {kItem, "realised_gains", "Realised gains", {kRealisedGains}},
    {kItem, "dividends", "Dividends", {kDividends}},
    {kItem, "property_income", "Rent, less depreciation", {kRent, kDepreciation}},
    {kItem, "share_of_profit", "Share of the profit of businesses", {kBusinessProfit}},
    {kItem, "credit_losses", "Credit losses", {kCreditLosses}},
    {kItem, "other_investment_income", "Other investment income",
     {kInvestmentIncome}, {kInterestIncome, kFairValueGains, kRealisedGains, kDividends, kRent,
      kDepreciation, kBusinessProfit, kCreditLosses}},
    {kItem, "finance_expense", "Insurance finance expenses", {kFinance}, {kReinsuranceFinance}},
    {kDetail, "finance_catch_up", "of which catch-up", {kCatchUp}},
    {kDetail, "csm_accretion", "of which interest on the CSM", {kCsmAccretion}},
    {kItem, "reinsurance_finance", "Reinsurance finance income", {kReinsuranceFinance}},
    {kItem, "exchange_differences", "Exchange differences", {kExchangeDifferences}},
    {kTotal, "net_financial_result", "Net financial result",
     {kInvestmentIncome, kFinance, kExchangeDifferences}},
    {kItem, "other_income", "Other income and expenses",
     {kProfitOrLoss}, {kRevenue, kServiceExpense, kReinsuranceResult, kInvestmentIncome, kFinance,
      kExchangeDifferences}},
    {kTotal, "profit", "Profit", {kProfitOrLoss}},
  };
}

std::vector<Layout> ComprehensiveIncome() {
  using namespace chart;  // NOLINT(google-build-using-namespace)
  using enum Statement::Role;
  return {
    {kItem, "oci_investments", "Investments at FVOCI", {kOciInvestments}},
    {kItem, "oci_insurance", "Insurance finance expenses", {kOciInsurance}, {kOciReinsurance}},
    {kItem, "oci_reinsurance", "Reinsurance finance income", {kOciReinsurance}},
    {kItem, "oci_other", "Other items", {kOci}, {kOciInvestments, kOciInsurance}},
    {kTotal, "oci", "Other comprehensive income", {kOci}},
    {kTotal, "comprehensive_income", "Total comprehensive income", {kProfitOrLoss, kOci}},
  };
}

std::vector<Layout> BalanceSheet() {
  using enum Side;
  using namespace chart;  // NOLINT(google-build-using-namespace)
  using enum Statement::Role;
  return {
    {kItem, "cash", "Cash", {kCash}, {}, kDebit},
    {kItem, "investments", "Investments", {kInvestments}, {}, kDebit},
    {.role = kItem, .key = "insurance_assets", .label = "Insurance contract assets", .side = kDebit,
     .issued = true},
    {.role = kItem, .key = "reinsurance_assets", .label = "Reinsurance contract assets",
     .side = kDebit, .held = true},
    {kDetail, "reinsurance", "net of its liabilities", {kReinsurance}, {}, kDebit},
    {kItem, "other_assets", "Other assets",
     {kAssets}, {kCash, kInvestments, kReinsurance, kPrepaidAcquisition}, kDebit},
    {kTotal, "assets", "Total assets",
     {kAssets}, {kReinsurance, kPrepaidAcquisition}, kDebit, true, true},
    {.role = kItem, .key = "insurance_liabilities", .label = "Insurance contract liabilities",
     .issued = true},
    {kDetail, "future_cash_flows", "net future cash flows", {kCashFlows}},
    {kDetail, "loss_component", "of which loss component", {kLossComponent}},
    {kDetail, "risk_adjustment", "risk adjustment", {kRiskAdjustment}},
    {kDetail, "csm", "contractual service margin", {kCsm}},
    {kDetail, "incurred_claims", "incurred claims", {kLic}},
    {kDetail, "other_contract_balances", "prepaid costs and other balances",
     {kLrc, kPrepaidAcquisition}, {kCashFlows, kRiskAdjustment, kCsm}},
    {.role = kItem, .key = "reinsurance_liabilities", .label = "Reinsurance contract liabilities",
     .held = true},
    {kItem, "other_liabilities", "Other liabilities", {kLiabilities}, {kLrc, kLic}},
    {kTotal, "liabilities", "Total liabilities", {kLiabilities}, {kLrc, kLic}, kCredit, true, true},
    {kItem, "capital", "Capital and other reserves", {kEquity}, {kRetainedEarnings}},
    {kItem, "retained_earnings", "Retained earnings", {kProfitOrLoss, kRetainedEarnings}},
    {kItem, "accumulated_oci", "Accumulated OCI", {kOci}},
    {kTotal, "equity", "Total equity", {kEquity, kProfitOrLoss, kOci}},
    {kTotal, "liabilities_and_equity", "Total liabilities and equity",
     {kLiabilities, kEquity, kProfitOrLoss, kOci}, {kLrc, kLic}, kCredit, true, true},
  };
}
// clang-format on

// For each account, and apart for what restates it: what came before the first period, and then
// each period's movement.
using Grid = std::map<std::pair<Account, bool>, std::vector<Money>>;

bool Covers(const Layout& layout, const Account& account) {
  const auto within = [&](std::string_view parent) { return IsWithin(account.text(), parent); };
  return std::ranges::any_of(layout.accounts, within) &&
         std::ranges::none_of(layout.except, within);
}

std::vector<Statement::Line> Draw(const std::vector<Layout>& layouts, const Grid& grid,
                                  size_t columns, bool cumulative) {
  std::vector<Statement::Line> lines;
  for (const Layout& layout : layouts) {
    std::vector<Money> amounts(columns);
    for (const auto& [key, movements] : grid) {
      const auto& [account, restated] = key;
      if (!Covers(layout, account) || (restated && !cumulative)) continue;
      Money balance = movements[0];
      for (size_t column = 0; column < columns; ++column) {
        balance += movements[column + 1];
        const Money debit = cumulative ? balance : movements[column + 1];
        amounts[column] += layout.side == Side::kDebit ? debit : -debit;
      }
    }
    lines.push_back({std::string(layout.key), std::string(layout.label), layout.role,
                     std::move(amounts), layout.accounts, layout.except,
                     layout.side == Side::kDebit, layout.issued, layout.held});
  }
  return lines;
}

void AddPortfolios(const std::map<Portfolio, std::vector<Money>>& portfolios,
                   Statement::Line& line) {
  for (const auto& [portfolio, movements] : portfolios) {
    if (!(portfolio.held ? line.with_held : line.with_issued)) continue;
    Money balance = movements[0];
    for (size_t column = 0; column < line.amounts.size(); ++column) {
      balance += movements[column + 1];
      line.amounts[column] += std::max(Money(), line.debit_is_positive ? balance : -balance);
    }
  }
}

// The movements that a set of statements is drawn from.
class Sums {
 public:
  Sums(Date from, std::span<const Date> ends) : from_(from), ends_(ends) {}

  void AddToAccount(const BalanceKey& key, std::span<const Movement> days) {
    Add(grid_[{key.account, Restates(key.step)}], days);
  }
  void AddToPortfolio(const BalanceKey& key, std::span<const Movement> days) {
    if (const auto portfolio = Portfolio::Of(key.account.text(), key.dimensions.portfolio))
      Add(portfolios_[*portfolio], days);
  }

  [[nodiscard]] std::vector<Statement> Statements() const {
    std::vector<Statement::Line> balance_sheet = Draw(BalanceSheet(), grid_, ends_.size(), true);
    for (Statement::Line& line : balance_sheet) AddPortfolios(portfolios_, line);
    std::vector<std::string> columns;
    for (const Date end : ends_) columns.push_back(end.ToString());
    return {
        {"profit_or_loss", "Profit or loss", columns,
         Draw(ProfitOrLoss(), grid_, ends_.size(), false)},
        {"comprehensive_income", "Other comprehensive income", columns,
         Draw(ComprehensiveIncome(), grid_, ends_.size(), false)},
        {"balance_sheet", "Balance sheet", columns, std::move(balance_sheet)},
    };
  }

 private:
  void Add(std::vector<Money>& row, std::span<const Movement> days) const {
    row.resize(ends_.size() + 1);
    for (const auto& [date, amount] : days) {
      const auto period =
          static_cast<size_t>(std::ranges::lower_bound(ends_, date) - ends_.begin());
      if (period < ends_.size()) row[date < from_ ? 0 : period + 1] += amount;
    }
  }

  Date from_;
  std::span<const Date> ends_;
  Grid grid_;
  std::map<Portfolio, std::vector<Money>> portfolios_;
};

}  // namespace

bool Restates(const Step& step) {
  return step == steps::kTransition || step == steps::kPolicyChange ||
         step == steps::kBroughtForward || step == steps::kOldBalances;
}

std::vector<Statement> DrawStatements(const Movements& movements, const Filter& filter, Date from,
                                      std::span<const Date> ends) {
  Sums sums(from, ends);
  movements.Scan(filter, false, std::bind_front(&Sums::AddToAccount, &sums));
  movements.Scan(filter, true, std::bind_front(&Sums::AddToPortfolio, &sums));
  return sums.Statements();
}

std::map<std::string, std::vector<Statement>> DrawSegments(
    const Movements& movements, const Filter& filter, Date from, std::span<const Date> ends,
    const std::function<std::string(const Dimensions&)>& segment_of) {
  std::map<std::string, Sums> segments;
  movements.Scan(filter, true, [&](const BalanceKey& key, std::span<const Movement> days) {
    if (days.empty() || days.front().date > ends.back()) return;
    Sums& sums = segments.try_emplace(segment_of(key.dimensions), from, ends).first->second;
    sums.AddToAccount(key, days);
    sums.AddToPortfolio(key, days);
  });
  std::map<std::string, std::vector<Statement>> drawn;
  for (const auto& [name, sums] : segments) drawn[name] = sums.Statements();
  return drawn;
}

bool Statement::IsBlank() const {
  return std::ranges::all_of(
      lines, [](const Line& line) { return std::ranges::all_of(line.amounts, &Money::zero); });
}

}  // namespace accrete
