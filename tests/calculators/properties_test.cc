// What must hold for any book.
#include <gmock/gmock.h>

#include "tests/support/random_book.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

TEST(RandomBooks, EveryEntryBalancesAndNamesItsSubjectEventAndStep) {
  for (int seed = 0; seed < Rounds(30); ++seed) {
    const std::vector<v1::JournalEntry> journal = TestBook(RandomBook({seed})).Journal();
    ASSERT_GT(journal.size(), 10) << seed;
    for (const v1::JournalEntry& entry : journal) {
      int64_t sum = 0;
      for (const auto& posting : entry.postings()) sum += Cents(posting.amount());
      ASSERT_EQ(sum, 0) << seed;
      ASSERT_NE(entry.group().empty(), entry.lot().empty()) << seed;
      ASSERT_FALSE(entry.event().id().empty() || entry.step().empty()) << seed;
    }
  }
}

TEST(RandomBooks, EachGroupAndLotRunsOffToExactlyZeroWithItsOci) {
  for (int seed = 0; seed < Rounds(150); ++seed) {
    const TestBook book(RandomBook({seed}));
    ASSERT_THAT(book.Pending(), testing::IsEmpty()) << seed;
    for (const auto& [key, balance] :
         book.Balances(kAfterRunOff, ",'by':['DIMENSION_GROUP','DIMENSION_LOT']")) {
      // An account that was never paid out is still owed.
      EXPECT_TRUE(key.starts_with("asset:cash") || key.starts_with("pnl:") ||
                  (key.starts_with("liability:lic") && balance < 0))
          << "seed " << seed << ": " << key << " is " << balance;
    }
  }
}

TEST(RandomBooks, OfEveryModelEndWithALifetimeProfitEqualToTheirNetCash) {
  for (int seed = 0; seed < Rounds(80); ++seed) {
    const TestBook book(RandomBook({.seed = seed, .with_every_model = true}));
    ASSERT_THAT(book.Pending(), testing::IsEmpty()) << seed;
    for (const auto& [key, balance] :
         book.Balances(kAfterRunOff, ",'by':['DIMENSION_GROUP','DIMENSION_LOT']")) {
      // Entries balance, so with nothing else left, profit is cash less any account never paid out.
      EXPECT_TRUE(key.starts_with("asset:cash") || key.starts_with("pnl:") ||
                  key.starts_with("equity:retained_earnings") ||
                  key.starts_with("liability:lic:payable group"))
          << "seed " << seed << ": " << key << " is " << balance;
    }
  }
}

// What the finance method must not touch.
BalanceMap BeyondPresentation(const TestBook& book, const std::string& date,
                              const std::string& only) {
  BalanceMap balances;
  for (const auto& [account, balance] : book.Balances(date, only)) {
    const bool income = account.starts_with("pnl:") || account.starts_with("oci:");
    // Mirroring alone changes the liability, and keeps that change in an account of its own.
    balances[income || account.ends_with(":mirroring") ? "comprehensive income" : account] +=
        balance;
  }
  return balances;
}

std::vector<std::string> FirstDayGroups(const TestBook& book) {
  std::vector<std::string> filters;
  const auto response = book.Ask<v1::ListGroupsRequest>("{'as_of':'2021-01-01'}");
  for (const v1::GroupMeasurement& group : response.groups())
    filters.push_back(",'filter':{'group':'" + group.group() + "'}");
  return filters;
}

TEST(RandomBooks, ComprehensiveIncomeAndTheBalanceSheetAreTheSameUnderEveryMethod) {
  int differing_profits = 0;
  for (int seed = 0; seed < Rounds(25); ++seed) {
    const TestBook current(RandomBook({seed, "CURRENT"}));
    EXPECT_THAT(current.Journal("'filter':{'account':'oci:insurance'}"), testing::IsEmpty())
        << seed;
    for (const std::string& method : MethodNames()) {
      const TestBook other(RandomBook({seed, method}));
      // Mirroring measures the first CSM without the gains that a pool has by then.
      std::vector<std::string> filters = {""};
      if (method.starts_with("MIRRORING")) filters = FirstDayGroups(current);
      for (const char* date :
           {"2021-06-30", "2021-12-31", "2022-12-31", "2024-12-31", kAfterRunOff}) {
        for (const std::string& only : filters) {
          ASSERT_EQ(BeyondPresentation(other, date, only), BeyondPresentation(current, date, only))
              << "seed " << seed << ", " << method << ", " << date;
        }
        differing_profits += other.Sum("pnl", date) != current.Sum("pnl", date) ? 1 : 0;
      }
    }
  }
  EXPECT_GT(differing_profits, Rounds(100));
}

TEST(RandomBooks, NoCsmOrLossComponentIsNegativeAndNoGroupHasBoth) {
  for (int seed = 0; seed < Rounds(60); ++seed) {
    const TestBook book(RandomBook({seed}));
    for (const char* date : {"2021-12-31", "2022-12-31", "2023-12-31", "2024-12-31"}) {
      const auto response =
          book.Ask<v1::ListGroupsRequest>(std::string("{'as_of':'") + date + "'}");
      for (const v1::GroupMeasurement& group : response.groups()) {
        EXPECT_EQ(std::min(Cents(group.csm()), Cents(group.loss_component())), 0) << seed;
        const std::string only = ",'filter':{'group':'" + group.group() + "'}";
        EXPECT_EQ(book.Balances(date, only)["liability:lrc:csm"], -Cents(group.csm())) << seed;
        EXPECT_EQ(book.Balances(date, only)["oci:insurance"], -Cents(group.accumulated_oci()))
            << seed;
      }
    }
  }
}

}  // namespace
}  // namespace accrete
