// Whether a period is ready, by the book's own habits.
#include <gmock/gmock.h>

#include "ledger/log/key.h"
#include "tests/support/events.h"
#include "tests/support/monthly_book.h"
#include "tests/support/random_book.h"

namespace accrete {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(Readiness, AMonthWithAllItsFeedsIsReadyOnceItIsClosed) {
  TestBook book;
  EXPECT_THAT(book.Send(IntoApril()).warnings(), IsEmpty());
  EXPECT_THAT(OpenIn(book, "'as_of':'2021-04-30'"), ElementsAre("unclosed_days book"));
  EXPECT_THAT(book.Send({ev::Close(kApril), ev::Lock("lock", kApril)}).warnings(), IsEmpty());
  EXPECT_THAT(OpenIn(book, "'as_of':'2021-04-30'"), IsEmpty());
}

TEST(Readiness, EachFeedThatStaysAwayIsNamedUntilItComes) {
  TestBook book(ToMarch());
  const v1::Receipt receipt = book.Send({ev::Close(kApril)});
  const Found stale = {"stale_data currency USD", "stale_data curve market", "stale_data lot b"};
  const Found all =
      Then({"missing_feed feed benefit_paid", "missing_feed feed premium_received"}, stale);
  EXPECT_EQ(FoundIn(receipt.findings()), all);
  EXPECT_THAT(receipt.warnings(),
              Contains(AllOf(HasSubstr("lot b"), HasSubstr("is of 2021-03-31"))));

  book.Send(Then(MonthOfFeeds(kMay), {ev::Close(kMay)}));
  EXPECT_EQ(OpenIn(book), all) << "the next month does not mend it";
  book.Send(CashInMonth(kApril));
  EXPECT_EQ(OpenIn(book), stale);
  book.Send(MarketOf(kApril));
  EXPECT_THAT(OpenIn(book), IsEmpty());
  book.Send({ev::Reverse("undo", "p-2021-04-30")});
  EXPECT_THAT(OpenIn(book), ElementsAre("missing_feed feed premium_received"));
  EXPECT_EQ(OpenIn(book, "'knowledge':{'commit':2}"), all);
}

TEST(Readiness, WhatNothingUsesAnyMoreMayGrowOld) {
  TestBook book(Then(ToMarch(), CashInMonth(kApril)));
  book.Send({ev::Rate(kApril, 0.008),
             ev::OfLot("2021-04-10", "asset_sold", "'face':'1000000','proceeds':'980000'"),
             ev::InDollars(ev::Event("sale", "2021-04-10",
                                     "'asset_sold':{'lot':'usd','proceeds':'90500'}"))});
  EXPECT_THAT(book.Send({ev::Close(kApril)}).warnings(), IsEmpty());
}

TEST(Readiness, AQuarterlyFeedIsOverdueOnlyAtItsQuarter) {
  TestBook book(ToMarch());
  for (Date end = Date::Parse(kApril); end <= Date::Parse("2022-03-31"); end = end.PlusMonths(1)) {
    const std::string day = end.ToString();
    TextLines month = Then(MonthOfFeeds(day), {ev::Close(day)});
    if (end.civil().month % 3 == 0 && end.civil().year == 2021)
      month.push_back(ev::On(day, "expense_paid", "'kind':'MAINTENANCE','amount':'5'"));
    EXPECT_EQ(FoundIn(book.Send(month).findings()),
              day == "2022-03-31" ? Found{"missing_feed feed expense_paid"} : Found())
        << day;
  }
}

TEST(Readiness, OnlyRatesAndSharesAreStaleWithoutAHabit) {
  const std::string shares = ev::Event("s", "2021-01-04",
                                       "'asset_bought':{'pool':'p','lot':'s','classification':'"
                                       "FVPL','cost':'1000','equity':{'units':10}}");
  TestBook book({ev::Open(), ev::Rate("2021-01-01", 0.02), ev::Dollar("2021-01-01", 0.8), shares,
                 ev::Bond("FVOCI", "800", "'face':'1000','maturity':'2033-01-01'"),
                 ev::InDollars(ev::Savings()),
                 ev::InDollars(ev::Premium("p", "2021-01-01", "1000"))});
  EXPECT_THAT(book.Send({ev::Close("2021-02-01")}).warnings(), IsEmpty());
  EXPECT_THAT(FoundIn(book.Send({ev::Close(kYear2)}).findings()),
              ElementsAre("stale_data currency USD", "stale_data lot s"));
}

TEST(Readiness, ALockBeforeItsCloseStaysOpenUntilThePeriodIsReopened) {
  TestBook book(IntoApril());
  EXPECT_THAT(book.Send({ev::Lock("lock", kApril)}).warnings(),
              ElementsAre(HasSubstr("last close is of 2021-03-31")));
  EXPECT_THAT(book.Send({ev::Close(kApril)}).warnings(),
              ElementsAre(HasSubstr("came after the lock")));
  book.Send({ev::Event("reopen", "2021-04-01", "'period_reopened':{'reason':'Too early'}")});
  EXPECT_THAT(book.Send({ev::Lock("again", kApril)}).warnings(), IsEmpty());
  EXPECT_THAT(OpenIn(book), IsEmpty());
}

TEST(Readiness, FailedTotalsAndPendingEventsBlockAndReportsSaySo) {
  TestBook book(Then(IntoApril(), {ev::Close(kApril)}));
  EXPECT_THAT(
      book.Send({ev::Event("t", kApril,
                           "'control_totals_stated':{'from':'2021-04-01','amount':'26700'}")})
          .warnings(),
      ElementsAre(AllOf(HasSubstr("26700.00"), HasSubstr("1700.00"))));
  book.Send({ev::Premium("stray", kApril, "1", "unknown")});
  EXPECT_THAT(OpenIn(book), ElementsAre("control_totals book", "pending_events group unknown"));
  EXPECT_EQ(book.Ask<v1::ListChecksRequest>("{}").blocking_count(), 2);
  EXPECT_THAT(OpenIn(book, "'as_of':'2021-03-31'"), IsEmpty());

  EXPECT_THAT(book.Ask<v1::GetReportRequest>("{}").notes(), Contains(HasSubstr("control_totals")));
  EXPECT_THAT(FoundIn(book.Ask<v1::GetDisclosuresRequest>("{}").findings()),
              ElementsAre("control_totals book"));
  EXPECT_THAT(book.Ask<v1::GetReportRequest>("{'periods':{'as_of':'2021-03-31'}}").findings(),
              IsEmpty());
}

TEST(Readiness, ALeapOfTheMarginIsWorthALookAndDoesNotBlock) {
  TestBook book(IntoApril());
  book.Send({ev::On(kApril, "estimates_updated",
                    "'cause':'NON_FINANCIAL','estimates':[{'kind':'CLAIM'}]"),
             ev::Close(kApril)});
  const auto response = book.Ask<v1::ListChecksRequest>("{}");
  ASSERT_THAT(FoundIn(response.findings()), ElementsAre("unusual_movement csm"));
  EXPECT_THAT(response.findings(0).message(), HasSubstr("group g"));
  EXPECT_EQ(response.blocking_count(), 0);
}

TEST(Readiness, APoolIsIdleWhileItHasMoreCashThanInvestments) {
  const std::string terms =
      "'pool':'p','coverage_end':'2024-01-01','account':{'participation':0.9},'estimates':[" +
      ev::Flows("PREMIUM", "2021-01-01", "1000") + "," +
      ev::Flows("COVERAGE_UNITS", kYear1, "1,1,1") + "]";
  TestBook book = At(0, {ev::Group(terms), ev::Premium("p", "2021-01-01", "1000"),
                         ev::Bond("AMORTISED_COST", "300", "'face':'300','maturity':'2024-01-01'"),
                         ev::Close(kYear1)});
  EXPECT_THAT(book.Ask<v1::ListChecksRequest>("{}").findings(0).message(),
              HasSubstr("700.00 of idle cash beside 300.00"));
  book.Send({ev::Event("out", kApril, "'pool_cash_moved':{'pool':'p','amount':'-400'}")});
  EXPECT_THAT(OpenIn(book), IsEmpty());
}

TEST(Readiness, AProvisionalCloseFarAheadSaysWhatItAssumes) {
  const TestBook book(IntoApril());
  const auto notes = [&](const std::string& day) {
    return book.Ask<v1::GetBalancesRequest>("{'provisional':true,'as_of':'" + day + "'}").notes();
  };
  EXPECT_THAT(notes(kMay), IsEmpty());
  EXPECT_THAT(notes("2022-04-30"), ElementsAre(HasSubstr("count as missed")));
}

// A store of an earlier version has no screening, and is read whole.
TEST(Readiness, FindingsDependNeitherOnTheCachesNorOnLaterCommits) {
  size_t found = 0;
  for (int seed = 0; seed < Rounds(12); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    TestBook book({ev::Open()});
    const auto listed = [&](uint64_t commit) {
      const auto response = book.Ask<v1::ListChecksRequest>(
          "{'knowledge':{'commit':" + std::to_string(commit) + "}}");
      found += response.open_count();
      return ToJson(response);
    };
    const TextLines slips = {ev::Rate("2022-02-02", 0.7), ev::Premium("far", "2204-01-01", "1"),
                             ev::Reverse("near", "far")};
    std::map<uint64_t, std::string> then;
    for (const TextLines& batch :
         Scramble(Then(RandomBook({.seed = seed, .with_mistakes = true, .with_every_model = true}),
                       slips),
                  dice)) {
      const uint64_t commit = book.Send(batch).basis().commit();
      if (dice.OneIn(3)) then[commit] = listed(commit);
    }
    for (const auto& [commit, text] : then) EXPECT_EQ(listed(commit), text);

    std::vector<std::string> keys;
    for (const Table table :
         {Table::kHabits, Table::kMarketUsers, Table::kSuspects, Table::kNames, Table::kLotNotes}) {
      book.store().Scan(Key(table), "", [&](std::string_view key, std::string_view) {
        return !keys.emplace_back(key).empty();
      });
    }
    for (const std::string& key : keys) book.store().Erase(key);
    book.store().Put(Key(Table::kCacheVersion, BookId("demo")), Pack(uint32_t{1}));
    for (const auto& [commit, text] : then) EXPECT_EQ(listed(commit), text);
  }
  EXPECT_GT(found, 0);
}

}  // namespace
}  // namespace accrete
