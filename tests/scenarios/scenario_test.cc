#include <gtest/gtest.h>

#include <algorithm>
#include <span>

#include "tests/support/test_book.h"

namespace accrete {
namespace {

namespace fs = std::filesystem;

struct AccountSum {
  // Since the column before, or else the balance.
  bool movement;
  double sign;
  std::vector<std::string> accounts;
};

const std::map<std::string, AccountSum>& Figures() {
  static const std::map<std::string, AccountSum> kFigures = {
      {"csm_release", {true, -1, {"pnl:revenue:csm_release"}}},
      {"insurance_revenue", {true, -1, {"pnl:revenue"}}},
      {"service_expense", {true, -1, {"pnl:service_expense"}}},
      {"interest_income", {true, -1, {"pnl:investment:interest"}}},
      {"fair_value_gains", {true, -1, {"pnl:investment:fair_value"}}},
      {"realised_gains", {true, -1, {"pnl:investment:realised"}}},
      {"finance_expense", {true, -1, {"pnl:finance"}}},
      {"finance_accretion", {true, -1, {"pnl:finance:accretion"}}},
      {"finance_catch_up", {true, -1, {"pnl:finance:catch_up"}}},
      {"csm_accretion", {true, -1, {"pnl:finance:csm"}}},
      {"net_financial_result", {true, -1, {"pnl:investment", "pnl:finance"}}},
      {"reinsurance_premiums", {true, -1, {"pnl:reinsurance:premiums"}}},
      {"reinsurance_recoveries", {true, -1, {"pnl:reinsurance:recoveries"}}},
      {"reinsurance_result", {true, -1, {"pnl:reinsurance"}}},
      {"exchange_gains", {true, -1, {"pnl:exchange_differences"}}},
      {"goodwill", {false, 1, {"asset:goodwill"}}},
      {"profit", {true, -1, {"pnl"}}},
      {"oci_assets", {true, -1, {"oci:investments"}}},
      {"oci_liabilities", {true, -1, {"oci:insurance"}}},
      {"oci", {true, -1, {"oci"}}},
      {"comprehensive_income", {true, -1, {"pnl", "oci"}}},
      {"comprehensive_financial_result", {true, -1, {"pnl:investment", "pnl:finance", "oci"}}},
      {"cash", {false, 1, {"asset:cash"}}},
      {"investments", {false, 1, {"asset:investments"}}},
      {"assets_at_book_value", {false, 1, {"asset:investments", "oci:investments"}}},
      {"future_cash_flows", {false, -1, {"liability:lrc:cash_flows"}}},
      {"future_cash_flows_on_pnl_basis",
       {false, -1, {"liability:lrc:cash_flows", "oci:insurance"}}},
      {"risk_adjustment", {false, -1, {"liability:lrc:risk_adjustment"}}},
      {"csm", {false, -1, {"liability:lrc:csm"}}},
      {"liabilities", {false, -1, {"liability"}}},
      {"net_assets", {false, 1, {"asset", "liability"}}},
      {"retained_profit", {false, -1, {"pnl"}}},
      {"accumulated_oci_assets", {false, -1, {"oci:investments"}}},
      {"accumulated_oci_liabilities", {false, -1, {"oci:insurance"}}},
      {"accumulated_oci", {false, -1, {"oci"}}},
  };
  return kFigures;
}

// "balance ACCOUNT" and "movement ACCOUNT" have debits positive.
AccountSum FigureCalled(const std::string& name) {
  const size_t space = name.find(' ');
  if (space == std::string::npos) return Figures().at(name);
  return {name.starts_with("movement "), 1, {name.substr(space + 1)}};
}

// A row may end in " @GROUP".
double Measured(const TestBook& book, const std::string& row, const std::string& date,
                const std::string& previous) {
  const size_t at = row.find(" @");
  const std::string name = row.substr(0, at);
  const std::string group = at == std::string::npos ? "" : row.substr(at + 2);
  if (name == "loss_component") return std::stod(book.Group(date, group).loss_component());
  // The tables show 0 for a group without an account.
  if (name == "account_balance") {
    const std::string balance = book.Group(date, group).account_balance();
    return balance.empty() ? 0 : std::stod(balance);
  }
  if (name == "pnl_yield_percent") return 100 * book.Group(date, group).pnl_yield();
  if (name.starts_with("pnl_yield_percent:"))
    return 100 * book.Group(date, name.substr(name.find(':') + 1)).pnl_yield();
  const AccountSum figure = FigureCalled(name);
  const std::string only = ",'filter':{'group':'" + group + "'}";
  double sum = 0;
  for (const std::string& account : figure.accounts) {
    sum += book.Sum(account, date, only);
    if (figure.movement && !previous.empty()) sum -= book.Sum(account, previous, only);
  }
  return figure.sign * sum;
}

void ExpectFigures(const TestBook& book, const fs::path& folder) {
  std::string text = ReadFile(folder / "expected.csv");
  std::erase(text, '\r');
  const TextLines rows = Split(text);
  const TextLines dates = Split(rows.front(), ',');
  int checked = 0;
  for (size_t row = 1; row < rows.size(); ++row) {
    const TextLines cells = Split(rows[row], ',');
    for (size_t column = 2; column < cells.size(); ++column) {
      if (cells[column].empty()) continue;
      ++checked;
      EXPECT_NEAR(Measured(book, cells[0], dates[column], column > 2 ? dates[column - 1] : ""),
                  std::stod(cells[column]), std::stod(cells[1]) + 1e-9)
          << cells[0] << " on " << dates[column];
    }
  }
  EXPECT_GT(checked, 0);
}

void ExpectDisclosures(const TestBook& book, const fs::path& folder) {
  if (!fs::exists(folder / "disclosures.csv")) return;
  const TextLines rows = Split(ReadFile(folder / "disclosures.csv"));
  for (const std::string& row : std::span(rows).subspan(1)) {
    const TextLines cells = Split(row, ',');
    const std::string only = ",'filter':{'group':'" + cells[1] + "'}";
    const Disclosure table = cells[0] == "balance_sheet"
                                 ? book.BalanceSheet(cells[3], only)
                                 : book.Disclose(cells[0], "'from':'" + cells[2] + "','as_of':'" +
                                                               cells[3] + "'" + only);
    const TextLines printed = Split(cells.at(6), ' ');
    for (size_t column = 0; column < printed.size(); ++column) {
      int64_t cents = 0;
      for (const std::string& line : Split(cells[4], '+')) cents += table.at(line).at(column);
      EXPECT_NEAR(static_cast<double>(cents) / 100, std::stod(printed[column]),
                  std::stod(cells[5]) + 1e-9)
          << row << ", column " << column;
    }
  }
}

std::vector<std::string> Folders() {
  std::vector<std::string> folders;
  const fs::path root = SourcePath("tests/scenarios");
  for (const fs::directory_entry& file : fs::recursive_directory_iterator(root)) {
    if (file.path().filename() != "events.jsonl") continue;
    folders.push_back(fs::relative(file.path().parent_path(), root));
  }
  std::ranges::sort(folders);
  return folders;
}

class ScenarioFolder : public testing::TestWithParam<std::string> {};

TEST_P(ScenarioFolder, HoldsAsOneFileAndEventByEvent) {
  const fs::path folder = SourcePath("tests/scenarios") / GetParam();
  const TextLines lines = Split(ReadFile(folder / "events.jsonl"));
  const TestBook whole(lines);
  EXPECT_TRUE(whole.Pending().empty());
  ExpectFigures(whole, folder);
  ExpectDisclosures(whole, folder);

  TestBook streamed;
  for (const std::string& line : lines) streamed.Send({line});
  ExpectFigures(streamed, folder);
}

INSTANTIATE_TEST_SUITE_P(All, ScenarioFolder, testing::ValuesIn(Folders()),
                         [](const auto& scenario) {
                           std::string name = scenario.param;
                           std::ranges::replace_if(
                               name, [](char c) { return c == '/' || c == '-'; }, '_');
                           return name;
                         });

}  // namespace
}  // namespace accrete
