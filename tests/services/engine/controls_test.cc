// Locks, reopenings, manual entries and control totals.
#include <gmock/gmock.h>

#include "ledger/date.h"
#include "services/audit/verify.h"
#include "tests/support/events.h"
#include "tests/support/random_book.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;

TextLines Year() {
  return {ev::Open(), ev::Rate("2021-01-01", 0.05), ev::Savings(),
          ev::Premium("p", "2021-01-01", "1000"), ev::Close("2021-12-31")};
}

std::string Reopen(const std::string& date) {
  return ev::Event("reopen-" + date, date, "'period_reopened':{'reason':'restatement'}");
}

TEST(Locks, DeferALateEventAndItsCorrectionsToTheFirstOpenDay) {
  TestBook book(Year());
  book.Send({ev::Lock("lock", "2021-12-31")});
  const BalanceMap signed_off = book.Balances("2021-12-31");
  const std::string csm = book.Group("2021-12-31").csm();
  const std::string late = ev::Premium("late", "2021-06-30", "100");
  book.Send({late});

  TestBook unlocked(Year());
  unlocked.Send({late});
  EXPECT_EQ(book.Balances("2021-12-31"), signed_off);
  EXPECT_EQ(book.Group("2021-12-31").csm(), csm);
  EXPECT_EQ(book.Balances("2022-01-01"), unlocked.Balances("2022-01-01"));
  EXPECT_EQ(book.Group("2022-01-01").csm(), unlocked.Group("2022-01-01").csm());
  EXPECT_EQ(book.Journal("'from':'2022-01-01'").at(0).deferred_from(), "2021-06-30");
}

TEST(Locks, DoNotBindTheirOwnCommit) {
  TextLines lines = Year();
  lines.insert(lines.begin(), ev::Lock("lock", "2021-12-31"));
  EXPECT_EQ(TestBook(lines).Balances("2021-12-31"), TestBook(Year()).Balances("2021-12-31"));
}

TEST(Locks, AreRefusedWhileAnEventInThemIsPending) {
  TestBook book(Year());
  book.Send({ev::Premium("stray", "2021-06-30", "5", "unknown")});
  EXPECT_THAT(
      book.RefusalOf({ev::Premium("more", "2021-07-01", "5"), ev::Lock("lock", "2021-12-31")}),
      HasSubstr("\"stray\" of 2021-06-30 is pending"));
  EXPECT_EQ(book.Sum("asset:cash", "2021-12-31"), 1000);
  EXPECT_EQ(book.RefusalOf({ev::Lock("half", "2021-06-29")}), "");
  EXPECT_EQ(book.RefusalOf({ev::Reverse("r", "stray"), ev::Lock("lock", "2021-12-31")}), "");
}

TEST(Locks, HoldAgainstTheReversalOfAnyOtherEvent) {
  for (const char* target : {"open-EUR", "curve-2021-01-01", "g", "p", "close-2021-12-31"}) {
    TestBook book(Year());
    book.Send({ev::Lock("lock", "2021-12-31")});
    const BalanceMap signed_off = book.Balances("2021-12-31");
    EXPECT_GT(book.Send({ev::Reverse("r", target)}).entries(), 0) << target;
    EXPECT_EQ(book.Balances("2021-12-31"), signed_off) << target;
  }
}

TEST(Locks, AReopeningRestatesAsFarAsItReaches) {
  TestBook book(Year());
  book.Send({ev::Lock("lock", "2021-12-31")});
  book.Send({ev::Premium("late", "2021-03-01", "100")});
  book.Send({Reopen("2021-07-01")});
  EXPECT_EQ(book.Sum("asset:cash", "2021-06-30"), 1000);
  EXPECT_EQ(book.Sum("asset:cash", "2021-07-01"), 1100);
  EXPECT_EQ(book.Sum("asset:cash", "2021-12-31", ",'knowledge':{'commit':3}"), 1000);
  book.Send({Reopen("2021-01-01"), ev::Premium("later", "2021-02-01", "10"),
             ev::Lock("again", "2021-12-31")});
  EXPECT_EQ(book.Sum("asset:cash", "2021-03-01"), 1110);
  EXPECT_EQ(book.Ask<v1::GetStatusRequest>("{}").books(0).locked_through(), "2021-12-31");
}

TEST(Locks, OnRandomBooksFreezeTheirPeriodAndReopenToThePunctualFigures) {
  int locks = 0;
  for (int seed = 0; seed < Rounds(25); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const TextLines lines = RandomBook({.seed = seed, .with_every_model = seed % 3 == 0});
    TestBook book;
    std::map<std::string, std::pair<BalanceMap, std::string>> frozen;
    for (const TextLines& batch : Scramble(lines, dice)) {
      book.Send(batch);
      const std::string date = Date(2021, 1, 1).PlusDays(dice.Between(0, 1500)).ToString();
      if (!book.RefusalOf({ev::Lock("lock-" + date, date)}).empty()) continue;
      frozen.try_emplace(date, book.Balances(date), ToJson(book.Group(date)));
      ++locks;
    }
    for (const auto& [date, then] : frozen) {
      ASSERT_EQ(std::pair(book.Balances(date), ToJson(book.Group(date))), then) << date;
    }
    const TestBook punctual(lines);
    ASSERT_EQ(book.Balances(kAfterRunOff), punctual.Balances(kAfterRunOff));
    book.Send({Reopen("2022-06-01")});
    book.Send({Reopen("2021-01-01")});
    for (const char* date : {"2021-02-28", "2021-12-31", "2022-12-31", "2024-06-30"}) {
      ASSERT_EQ(book.Balances(date), punctual.Balances(date)) << date;
      ASSERT_EQ(ToJson(book.Group(date)), ToJson(punctual.Group(date))) << date;
    }
    if (seed % 5 == 0) Verify(book.store(), {}, {}, [](auto...) {});
  }
  EXPECT_GT(locks, 25);
}

std::string Propose() {
  return ev::Event("m", "2021-05-01",
                   "'manual_entry_proposed':{'reason':'Share capital','lines':["
                   "{'account':'asset:cash','debit':'500'},{'account':'equity','credit':'500'}]}");
}
std::string Approve(const std::string& id) {
  return ev::Event(id, "2022-02-01", "'manual_entry_approved':{'id':'m'}");
}

TEST(ManualEntries, PostOnlyOnceASecondPersonApproves) {
  TestBook book({ev::Open()});
  book.Send({Propose(), Approve("own")}, "alice");
  EXPECT_THAT(book.Pending()["own"], HasSubstr("someone else must"));
  EXPECT_THAT(book.Journal(), IsEmpty());
  book.Send({Approve("second")}, "bob");
  book.Send({Approve("third")}, "carol");
  EXPECT_THAT(book.Pending(), IsEmpty());
  EXPECT_EQ(book.Balances("2021-05-01"), (BalanceMap{{"asset:cash", 50000}, {"equity", -50000}}));
  EXPECT_EQ(book.Journal().at(0).memo(), "Share capital");
  EXPECT_THAT(ToJson(book.Ask<v1::ExplainEntryRequest>("{'entry_id':'3.0'}")),
              HasSubstr(R"({"label":"Approved by","text":"bob"})"));
  book.Send({ev::Reverse("r", "m")});
  EXPECT_THAT(book.Balances("2022-12-31"), IsEmpty());
}

TEST(ManualEntries, NeedAnApprovalThatFollowsThemAndWasNeverWithdrawn) {
  TestBook book({ev::Open()});
  book.Send({Approve("blind")}, "bob");
  book.Send({Propose()}, "alice");
  EXPECT_THAT(book.Journal(), IsEmpty());
  book.Send({Approve("second")}, "bob");
  book.Send({ev::Reverse("withdrawal", "second")}, "bob");
  book.Send({ev::Reverse("restoring", "withdrawal")}, "alice");
  EXPECT_THAT(book.Balances("2022-12-31"), IsEmpty());
  book.Send({ev::Reverse("r", "m")}, "alice");
  EXPECT_THAT(book.Pending(), IsEmpty());
}

TEST(Locks, AreSetAsideWhollyByAProvisionalValuation) {
  const std::string late = ev::Premium("late", "2021-03-01", "100");
  TestBook locked(Year());
  locked.Send({ev::Lock("lock", "2021-12-31")});
  locked.Send({late});
  TestBook open(Year());
  open.Send({late});
  for (const char* date : {"2021-09-30", "2021-12-31", "2022-03-31"}) {
    EXPECT_EQ(locked.Balances(date, ",'provisional':true"),
              open.Balances(date, ",'provisional':true"));
  }
}

TEST(ManualEntries, HonourALock) {
  TestBook book({ev::Open(), ev::Lock("lock", "2021-12-31")});
  book.Send({Propose()}, "alice");
  book.Send({Approve("second")}, "bob");
  EXPECT_EQ(book.Journal().at(0).date(), "2022-01-01");
}

TEST(ControlTotals, BlockALockUntilTheFeedHasCaughtUp) {
  const auto admin = [](const std::string& id, const std::string& date,
                        const std::string& payload) {
    return ev::Event(id, date, "'source':'admin'," + payload);
  };
  const std::string premium = "'premium_received':{'group':'g','amount':'10.50'}";
  TestBook book(Year());
  book.Send({admin("1", "2021-03-01", premium), admin("next year", "2022-03-01", premium),
             admin("totals", "2021-12-31",
                   "'control_totals_stated':{'from':'2021-01-01','count':2,'amount':'21'}")});
  const auto feed = [&](const std::string& request) {
    return book.Ask<v1::GetStatusRequest>(request).books(0).feeds(0);
  };
  EXPECT_EQ(feed("{}").received_amount(), "10.50");
  EXPECT_THAT(book.RefusalOf({ev::Lock("lock", "2021-12-31")}),
              HasSubstr("stated 2 events for 21.00"));
  book.Send({admin("2", "2021-12-31", premium)});
  EXPECT_TRUE(feed("{}").agrees());
  EXPECT_FALSE(feed("{'knowledge':{'commit':2}}").agrees());
  // A source's own lock does not count among its events.
  EXPECT_EQ(book.RefusalOf({admin("lock", "2021-12-31", "'period_locked':{}")}), "");
}

}  // namespace
}  // namespace accrete
