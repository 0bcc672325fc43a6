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

// The subsidiary's cash was 1,000 x 0.85 when the period began, and its receipt was 200 x 0.85.
TEST_F(Consolidation, GivesStatementsWithTheEffectOfRatesApart) {
  EXPECT_THAT(
      Consolidate({"--layout", "ifrs18", "--from", "2021-06-15"}).out,
      AllOf(HasSubstr(",profit,Profit,170.00\n"), HasSubstr("Opening cash,1350.00\n"),
            HasSubstr("Effect of exchange rates,60.00\n"), HasSubstr("Closing cash,1580.00\n"),
            HasSubstr("Translation of foreign books,60.00\n"),
            HasSubstr("opening_translation_reserve,Opening balance,50.00\n"),
            HasSubstr("closing_equity,Closing balance,1580.00\n")));
}

// The parent cedes to its subsidiary for 800 euros, which are 1,000 dollars. They expect different
// claims, and the subsidiary pays an outsider 10 dollars to run the treaty.
class Treaty : public Consolidation {
 protected:
  static std::string Mark(const std::string& fields) {
    return ev::Event("mark" + std::to_string(fields.size()), "2021-01-01",
                     "'facts_stated':{" + fields + "}");
  }
  static std::string Terms(const std::string& premium, const std::string& claim,
                           const std::string& more = "") {
    return ev::Group("'coverage_end':'2022-12-31','estimates':[" +
                     ev::Flows("PREMIUM", "2021-01-01", premium) + "," +
                     ev::Flows("CLAIM", "2022-12-31", claim) + "]" + more);
  }
  void SetUp() override {
    Consolidation::SetUp();
    Load(InBook("parent", {ev::Rate("2021-01-01", 0), Terms("800", "600", ",'reinsurance':{}"),
                           ev::On("2021-01-01", "reinsurance_premium_paid", "'amount':'800'"),
                           Mark("'group':'g','counterparty':'us'"), ev::Close("2021-12-31")}) +
         InBook("us", {ev::Rate("2021-01-01", 0), Terms("1000", "700"),
                       ev::Premium("p", "2021-01-01", "1000"),
                       ev::On("2021-01-01", "expense_paid", "'kind':'MAINTENANCE','amount':'10'"),
                       ev::Close("2021-12-31")}));
  }
  void MarkBoth() const { Load(InBook("us", {Mark("'group':'g','counterparty':'parent'")})); }
};

// Cash is 500 - 800 + 2,190 x 0.9. The 990 dollars more gained 0.10 each. The parent's asset is 600
// + 200 / 2, and the subsidiary's liability (700 + 300 / 2) x 0.9.
TEST_F(Treaty, LeavesNothingButItsCashAndWhatOutsidersWerePaid) {
  MarkBoth();
  EXPECT_EQ(
      Consolidate().out,
      "account,balance\nasset:cash,1671.00\nequity:capital,-1300.00\noci:translation,-209.00\n"
      "pnl:other,-170.00\npnl:service_expense:maintenance,8.00\n");
  const Result full = Consolidate({"--layout", "ifrs18", "--disclosures"});
  EXPECT_THAT(
      full.out,
      AllOf(HasSubstr("Premiums received,2021-12-31,0.00\n"),
            HasSubstr("Reinsurance premiums paid,2021-12-31,0.00\n"),
            HasSubstr("In parent,Net assets,700.00\n"), HasSubstr("In us,Net assets,-765.00\n"),
            HasSubstr("Difference,Net assets,-65.00\n"), HasSubstr("Difference,Unmatched,0.00\n"),
            testing::Not(HasSubstr("csm_release,total"))));
  EXPECT_THAT(full.err, HasSubstr("The notes tie"));
}

// The parent's 40 euros of commission are the subsidiary's 50 dollars. The subsidiary's mark is of
// the second year, and covers the first too.
TEST_F(Treaty, TakesItsCommissionOutOfTheCashFlowsOfBothYears) {
  Load(InBook("parent", {ev::Event("back", "2021-01-01",
                                   "'reinsurance_premium_paid':{'group':'g','amount':'-40'}")}) +
       InBook("us", {ev::Event("fee", "2021-01-01",
                               "'expense_paid':{'group':'g','kind':'ACQUISITION','amount':'50'}"),
                     ev::Event("m", "2022-06-30",
                               "'facts_stated':{'group':'g','counterparty':'parent'}")}));
  EXPECT_THAT(Ask({"consolidate", "--currency", "EUR", "--as-of", "2022-12-31", "--layout",
                   "ifrs18", "--comparative", "--format", "csv"}),
              AllOf(HasSubstr("Acquisition costs paid,0.00,0.00\n"),
                    HasSubstr("Other expenses paid,-8.00,0.00\n"),
                    HasSubstr("cash_between_books,Unmatched between books,0.00,0.00\n"),
                    HasSubstr("Insurance contract liabilities,0.00,0.00\n")));
}

TEST_F(Treaty, ThatOnlyOneBookHasMarkedShowsAsADifference) {
  const Result result = Consolidate();
  EXPECT_THAT(result.out, HasSubstr("asset:between_books,800.00\n"));
  EXPECT_THAT(result.err,
              AllOf(HasSubstr("only parent has anything marked"), HasSubstr("differ by 800.00")));
  EXPECT_THAT(Consolidate({"--books", "parent"}).out,
              HasSubstr("asset:reinsurance:lrc:csm,100.00\n"));
}

// The subsidiary has borrowed 100 dollars, which the parent carries at 85 and not at 90.
TEST_F(Treaty, AndALoanAreEliminatedAndWhatDiffersStays) {
  MarkBoth();
  Post("us", "2021-06-30", "liability:borrowings:parent", "100");
  Load(InBook("us", {Mark("'account':'liability:borrowings:parent','counterparty':'parent'")}));
  const std::string lent = ev::Event(
      "lent", "2021-06-30",
      "'manual_entry_proposed':{'reason':'r','lines':[{'account':'asset:loans:us','debit':'85'},"
      "{'account':'asset:cash','credit':'85'}]}");
  EXPECT_EQ(Ingest(InBook("parent", {lent}), {"--sender", "one"}).status, 3);
  Load(InBook("parent", {ev::Event("ok", "2021-06-30", "'manual_entry_approved':{'id':'lent'}"),
                         Mark("'account':'asset:loans','counterparty':'us'")}));
  const Result result = Consolidate({"--layout", "ifrs18"});
  EXPECT_THAT(
      result.out,
      AllOf(HasSubstr("\nbalance_sheet,between_books,Unmatched between books,-5.00\n"),
            HasSubstr(",borrowings,Borrowings,0.00\n"), HasSubstr("Borrowings taken,0.00\n"),
            HasSubstr("cash_between_books,Unmatched between books,0.00\n")));
  EXPECT_THAT(result.err, HasSubstr("differ by -5.00"));
}

}  // namespace
}  // namespace accrete
