#include <gmock/gmock.h>

#include "tests/support/program/store_fixture.h"

namespace accrete {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Consolidation : public WithStore {
 protected:
  // A manual entry between cash and another account, in a book of its own.
  void Post(const std::string& book, const std::string& date, const std::string& account,
            const std::string& amount) const {
    const std::string id = account + date;
    const std::string proposal = ev::Event(
        id, date,
        "'manual_entry_proposed':{'reason':'r','lines':[{'account':'asset:cash','debit':'" +
            amount + "'},{'account':'" + account + "','credit':'" + amount + "'}]}");
    EXPECT_EQ(Ingest(InBook(book, {proposal}), {"--sender", "one"}).status, 3);
    Load(InBook(book, {ev::Event("ok" + id, date, "'manual_entry_approved':{'id':'" + id + "'}")}));
  }
  [[nodiscard]] Result Consolidate(const Words& more = {}) const {
    return Cli(Words{"consolidate", "--store", store, "--currency", "EUR", "--as-of", "2021-12-31",
                     "--format", "csv"} +
               more);
  }

  void SetUp() override {
    Load(
        InBook("parent", {ev::Open(), ev::Dollar("2021-01-01", 0.8), ev::Dollar("2021-06-01", 0.85),
                          ev::Dollar("2021-12-31", 0.9), ev::Dollar("2022-01-01", 2)}) +
        InBook("us", {ev::Open("USD")}));
    Post("parent", "2021-01-01", "equity:capital", "500");
    Post("us", "2021-01-01", "equity:capital", "1000");
    Post("us", "2021-06-30", "pnl:other", "200");
  }
};

// IAS 21.39. Cash is 500 + 1,200 x 0.9, capital 500 + 1,000 x 0.8, and income 200 x 0.85. The
// difference is 1,000 x (0.9 - 0.8) + 200 x (0.9 - 0.85).
TEST_F(Consolidation, TranslatesAssetsAtTheClosingRateAndTheRestAtThatOfItsDay) {
  const Result result = Consolidate();
  EXPECT_EQ(result.out,
            "account,balance\nasset:cash,1580.00\nequity:capital,-1300.00\noci:translation,-110."
            "00\npnl:other,-170.00\n");
  EXPECT_THAT(result.err,
              AllOf(HasSubstr("book parent at commit 3"), HasSubstr("book us at commit 5"),
                    HasSubstr("closing at 0.9 of 2021-12-31")));
}

TEST_F(Consolidation, TakesGivenRatesAndEarlierCommits) {
  EXPECT_EQ(
      Consolidate({"--books", "us=3", "--rate", "USD=0.5", "--rate", "USD@2021-07-01=0.6"}).out,
      "account,balance\nasset:cash,600.00\nequity:capital,-500.00\noci:translation,-100.00\n");
}

TEST_F(Consolidation, CountsMinorUnitsByEachCurrency) {
  Load(InBook("japan", {ev::Open("JPY")}));
  Post("japan", "2021-03-01", "equity:capital", "130000");
  EXPECT_THAT(Consolidate({"--books", "japan", "--rate", "JPY=0.0077"}).out,
              HasSubstr("asset:cash,1001.00"));
}

TEST_F(Consolidation, FailsRatherThanLeaveABookOutOrGuessARate) {
  const std::vector<std::pair<Words, std::string>> cases = {
      {{"--books", "parent,uk"}, "uk"},
      {{"--books", "us,us"}, "named twice"},
      {{"--books", "us"}, "rates for USD are needed"},
      {{"--rate", "USD@2021-02-01=0.8"}, "no rate on or before 2021-01-01"},
      {{"--rate", "USD=0"}, "rate"},
      {{"--rate", "USD=0,8"}, "not a number"},
      {{"--rates-from", "us"}, "has no rates in EUR"}};
  for (const auto& [words, message] : cases) {
    const Result result = Consolidate(words);
    EXPECT_NE(result.status, 0) << message;
    EXPECT_EQ(result.out, "");
    EXPECT_THAT(result.err, HasSubstr(message));
  }
}

}  // namespace
}  // namespace accrete
