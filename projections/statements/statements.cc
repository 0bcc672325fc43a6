#include "projections/statements/statements.h"

#include <algorithm>
#include <array>
#include <map>
#include <string_view>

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
};

// clang-format off
std::vector<Layout> ProfitOrLoss() {
  using enum Statement::Role;
  return {
    {kItem, "insurance_revenue", "Insurance revenue", {"pnl:revenue"}},
    {kDetail, "csm_release", "of which release of the CSM", {"pnl:revenue:csm_release"}},
    {kItem, "service_expense", "Insurance service expenses", {"pnl:service_expense"}},
    {kItem, "reinsurance_result", "Net result of reinsurance held", {"pnl:reinsurance"}},
    {kDetail, "reinsurance_premiums", "of which premiums", {"pnl:reinsurance:premiums"}},
    {kDetail, "reinsurance_recoveries", "of which recoveries", {"pnl:reinsurance:recoveries"}},
    {kTotal, "service_result", "Insurance service result",
     {"pnl:revenue", "pnl:service_expense", "pnl:reinsurance"}},
    {kItem, "interest_income", "Interest income", {"pnl:investment:interest"}},
    {kItem, "fair_value_gains", "Fair value gains", {"pnl:investment:fair_value"}},
    {kItem, "realised_gains", "Realised gains", {"pnl:investment:realised"}},
    {kItem, "dividends", "Dividends", {"pnl:investment:dividends"}},
    {kItem, "property_income", "Rent, less depreciation",
     {"pnl:investment:rent", "pnl:investment:depreciation"}},
    {kItem, "share_of_profit", "Share of the profit of businesses",
     {"pnl:investment:share_of_profit"}},
    {kItem, "credit_losses", "Credit losses", {"pnl:investment:credit_losses"}},
    {kItem, "other_investment_income", "Other investment income", {"pnl:investment"},
     {"pnl:investment:interest", "pnl:investment:fair_value", "pnl:investment:realised",
      "pnl:investment:dividends", "pnl:investment:rent", "pnl:investment:depreciation",
      "pnl:investment:share_of_profit", "pnl:investment:credit_losses"}},
    {kItem, "finance_expense", "Insurance finance expenses", {"pnl:finance"},
     {"pnl:finance:reinsurance"}},
    {kDetail, "finance_catch_up", "of which catch-up", {"pnl:finance:catch_up"}},
    {kDetail, "csm_accretion", "of which interest on the CSM", {"pnl:finance:csm"}},
    {kItem, "reinsurance_finance", "Reinsurance finance income", {"pnl:finance:reinsurance"}},
    {kItem, "exchange_differences", "Exchange differences", {"pnl:exchange_differences"}},
    {kTotal, "net_financial_result", "Net financial result",
     {"pnl:investment", "pnl:finance", "pnl:exchange_differences"}},
    {kItem, "other_income", "Other income and expenses", {"pnl"},
     {"pnl:revenue", "pnl:service_expense", "pnl:reinsurance", "pnl:investment", "pnl:finance",
      "pnl:exchange_differences"}},
    {kTotal, "profit", "Profit", {"pnl"}},
  };
}

std::vector<Layout> ComprehensiveIncome() {
  using enum Statement::Role;
  return {
    {kItem, "oci_investments", "Investments at FVOCI", {"oci:investments"}},
    {kItem, "oci_insurance", "Insurance finance expenses", {"oci:insurance"},
     {"oci:insurance:reinsurance"}},
    {kItem, "oci_reinsurance", "Reinsurance finance income", {"oci:insurance:reinsurance"}},
    {kItem, "oci_other", "Other items", {"oci"}, {"oci:investments", "oci:insurance"}},
    {kTotal, "oci", "Other comprehensive income", {"oci"}},
    {kTotal, "comprehensive_income", "Total comprehensive income", {"pnl", "oci"}},
  };
}

std::vector<Layout> BalanceSheet() {
  using enum Side;
  using enum Statement::Role;
  return {
    {kItem, "cash", "Cash", {"asset:cash"}, {}, kDebit},
    {kItem, "investments", "Investments", {"asset:investments"}, {}, kDebit},
    {kItem, "reinsurance", "Reinsurance held", {"asset:reinsurance"}, {}, kDebit},
    {kItem, "other_assets", "Other assets", {"asset"},
     {"asset:cash", "asset:investments", "asset:reinsurance"}, kDebit},
    {kTotal, "assets", "Total assets", {"asset"}, {}, kDebit},
    {kItem, "future_cash_flows", "Future cash flows", {"liability:lrc:cash_flows"}},
    {kDetail, "loss_component", "of which loss component",
     {"liability:lrc:cash_flows:loss_component"}},
    {kItem, "risk_adjustment", "Risk adjustment", {"liability:lrc:risk_adjustment"}},
    {kItem, "csm", "Contractual service margin", {"liability:lrc:csm"}},
    {kItem, "incurred_claims", "Incurred claims", {"liability:lic"}},
    {kItem, "other_liabilities", "Other liabilities", {"liability"},
     {"liability:lrc:cash_flows", "liability:lrc:risk_adjustment", "liability:lrc:csm",
      "liability:lic"}},
    {kTotal, "liabilities", "Total liabilities", {"liability"}},
    {kItem, "capital", "Capital and other reserves", {"equity"}, {"equity:retained_earnings"}},
    {kItem, "retained_earnings", "Retained earnings", {"pnl", "equity:retained_earnings"}},
    {kItem, "accumulated_oci", "Accumulated OCI", {"oci"}},
    {kTotal, "equity", "Total equity", {"equity", "pnl", "oci"}},
    {kTotal, "liabilities_and_equity", "Total liabilities and equity",
     {"liability", "equity", "pnl", "oci"}},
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
                     layout.side == Side::kDebit});
  }
  return lines;
}

}  // namespace

bool Restates(std::string_view step) {
  return step == "transition" || step == "policy_change" || step == "brought_forward" ||
         step == "old_balances_derecognised";
}

std::vector<Statement> DrawStatements(const Movements& movements, const Filter& filter, Date from,
                                      std::span<const Date> ends) {
  Grid grid;
  movements.Scan(filter, false, [&](const BalanceKey& key, std::span<const Movement> days) {
    std::vector<Money>& row =
        grid.try_emplace({key.account, Restates(key.step.text())}, ends.size() + 1).first->second;
    for (const auto& [date, amount] : days) {
      const auto period = static_cast<size_t>(std::ranges::lower_bound(ends, date) - ends.begin());
      if (period < ends.size()) row[date < from ? 0 : period + 1] += amount;
    }
  });
  std::vector<std::string> columns;
  for (const Date end : ends) columns.push_back(end.ToString());
  return {
      {"profit_or_loss", "Profit or loss", columns, Draw(ProfitOrLoss(), grid, ends.size(), false)},
      {"comprehensive_income", "Other comprehensive income", columns,
       Draw(ComprehensiveIncome(), grid, ends.size(), false)},
      {"balance_sheet", "Balance sheet", columns, Draw(BalanceSheet(), grid, ends.size(), true)},
  };
}

bool Statement::IsBlank() const {
  return std::ranges::all_of(
      lines, [](const Line& line) { return std::ranges::all_of(line.amounts, &Money::zero); });
}

}  // namespace accrete
