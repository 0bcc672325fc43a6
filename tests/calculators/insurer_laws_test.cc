// What must hold for long-tail business and its reinsurance, and needs no model.
#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/random_insurer.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

std::string Only(const std::string& group) { return ",'filter':{'group':'" + group + "'}"; }

std::vector<std::string> ClosesOf(const TextLines& lines) {
  std::vector<std::string> dates;
  for (const std::string& line : lines) {
    const auto event = FromJson<v1::Event>(line);
    if (event.has_period_closed()) dates.push_back(event.date());
  }
  return dates;
}

// In cents, from the events alone.
struct Takings {
  int64_t premiums = 0;
  int64_t investment_components = 0;
  bool transferred = false;
};

std::map<std::string, Takings> TakingsOf(const TextLines& lines) {
  const auto cents = [](const std::string& amount) {
    return std::llround(100 * std::stod(amount));
  };
  std::map<std::string, Takings> groups;
  for (const std::string& line : lines) {
    const auto event = FromJson<v1::Event>(line);
    if (event.has_premium_received())
      groups[event.premium_received().group()].premiums += cents(event.premium_received().amount());
    if (const v1::BenefitPaid& paid = event.benefit_paid(); paid.has_investment_component())
      groups[paid.group()].investment_components += cents(paid.investment_component());
    if (!event.contracts_derecognised().consideration().empty())
      groups[event.contracts_derecognised().group()].transferred = true;
  }
  return groups;
}

// That of the remaining coverage, before what its acquisition costs earned and took to expense.
double FinanceEffect(const TestBook& book, const std::string& group) {
  Disclosure rows = book.Disclose("by_coverage", Only(group).substr(1));
  const int64_t on_costs =
      rows["amortisation"][0] + rows["acquisition_paid"][0] + rows["prepaid"][0];
  if (book.Group(kAfterRunOff, group).model() != "PREMIUM_ALLOCATION") {
    EXPECT_EQ(on_costs, 0);
  }
  return static_cast<double>(rows["finance"][0] + on_costs);
}

// IFRS 17.B120. Each close rounds a few balances.
TEST(InsurerLaws, LifetimeRevenueIsPremiumsLessInvestmentComponentsWithTheFinanceEffect) {
  int onerous = 0;
  for (int seed = 0; seed < Rounds(80); ++seed) {
    const bool without_interest = seed % 2 == 0;
    const TextLines lines = RandomInsurer({.seed = seed, .without_interest = without_interest});
    const TestBook book(lines);
    for (const auto& [group, taken] : TakingsOf(lines)) {
      if (taken.transferred) continue;
      SCOPED_TRACE(group + " of seed " + std::to_string(seed));
      const double finance = without_interest ? 0 : FinanceEffect(book, group);
      const double beyond = -100 * book.Sum("pnl:revenue", kAfterRunOff, Only(group)) -
                            static_cast<double>(taken.premiums - taken.investment_components) -
                            finance;
      const auto rounding = static_cast<double>(2 * ClosesOf(lines).size());
      EXPECT_GE(beyond, -rounding);
      // An investment component that a loss has paid for takes nothing off revenue.
      const bool has_loss = !book.Journal("'filter':{'group':'" + group +
                                          "','account':'liability:lrc:cash_flows:loss_component'}")
                                 .empty();
      EXPECT_LE(beyond, rounding + static_cast<double>(has_loss ? taken.investment_components : 0));
      onerous += has_loss && taken.investment_components == 0 ? 1 : 0;
    }
  }
  EXPECT_GE(onerous, Rounds(80));
}

TEST(InsurerLaws, AFullQuotaShareAtNoMarginLeavesNoResultAtAnyClose) {
  int recoveries = 0;
  for (int seed = 0; seed < Rounds(60); ++seed) {
    const TextLines lines = RandomInsurer({.seed = seed});
    const TestBook book(lines);
    for (const std::string group : {"whole-general", "whole-allocated"}) {
      double rounding = 0;
      for (const std::string& date : ClosesOf(lines)) {
        rounding += 2 * kCent;
        for (const char* account : {"pnl", "oci"}) {
          ASSERT_NEAR(book.Sum(account, date, Only(group)),
                      -book.Sum(account, date, Only(group + "-ceded")), rounding)
              << account << " of " << group << " on " << date << ", seed " << seed;
        }
      }
      recoveries += static_cast<int>(
          book.Journal("'filter':{'group':'" + group + "-ceded','step':'loss_recovery'}").size());
    }
  }
  EXPECT_GE(recoveries, Rounds(60));
}

TEST(InsurerLaws, AfterRunOffEveryAccountOfAGroupOrLotIsZeroButCashAndItsResult) {
  for (int seed = 0; seed < Rounds(80); ++seed) {
    const TestBook book(RandomInsurer({.seed = seed, .with_currencies = true}));
    ASSERT_THAT(book.Pending(), testing::IsEmpty()) << seed;
    for (const auto& [key, balance] :
         book.Balances(kAfterRunOff, ",'by':['DIMENSION_GROUP','DIMENSION_LOT']")) {
      EXPECT_TRUE(key.starts_with("asset:cash") || key.starts_with("pnl:") ||
                  key.starts_with("oci:investments:equities"))
          << "seed " << seed << ": " << key << " is " << balance;
    }
  }
}

TEST(InsurerLaws, YearToDateTheInterimClosesChangeNoYearsResult) {
  int compared = 0;
  for (int seed = 0; compared < Rounds(12); ++seed) {
    const TextLines yearly = RandomInsurer({.seed = seed, .yearly = true});
    if (yearly.front().find("year_to_date") == std::string::npos) continue;
    ++compared;
    const TestBook few(yearly);
    const TestBook many(RandomInsurer({.seed = seed}));
    for (const std::string& date : ClosesOf(yearly)) {
      for (const char* group : {"general", "allocated", "excess", "quota", "adverse"})
        ASSERT_EQ(many.Balances(date, Only(group)), few.Balances(date, Only(group)))
            << group << " on " << date << ", seed " << seed;
    }
  }
}

TEST(InsurerLaws, TheBalanceSheetAddsUpAndAgreesWithItsNotes) {
  int with_assets = 0;
  for (int seed = 0; seed < Rounds(15); ++seed) {
    SCOPED_TRACE(seed);
    const TestBook book(RandomInsurer({.seed = seed, .with_currencies = true}));
    for (const std::string date : {kYear1, kYear2, kYear3}) {
      Disclosure sheet = book.BalanceSheet(date);
      const auto sum = [&](std::initializer_list<const char*> keys) {
        int64_t cents = 0;
        for (const char* key : keys) cents += sheet.at(key).back();
        return cents;
      };
      for (const auto& [key, amounts] :
           book.Disclose("financial_position", "'as_of':'" + date + "'"))
        EXPECT_EQ(sheet.at(key).back(), amounts.back()) << key;
      EXPECT_EQ(sum({"assets"}), sum({"liabilities_and_equity"}));
      EXPECT_EQ(sum({"insurance_liabilities"}) - sum({"insurance_assets"}),
                sum({"future_cash_flows", "risk_adjustment", "csm", "incurred_claims",
                     "other_contract_balances"}));
      Disclosure held = book.Disclose("reinsurance_by_coverage", "'as_of':'" + date + "'");
      EXPECT_EQ(held["closing_assets"].back(), -sum({"reinsurance_assets"}));
      EXPECT_EQ(held["closing_liabilities"].back(), sum({"reinsurance_liabilities"}));
      with_assets += sum({"insurance_assets"}) > 0 || sum({"reinsurance_liabilities"}) > 0 ? 1 : 0;
    }
  }
  EXPECT_GE(with_assets, Rounds(15) / 5);
}

}  // namespace
}  // namespace accrete
