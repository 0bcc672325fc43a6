// Acknowledgements, and the controls that hold back locks, exports, closes and estimates.
#include <gmock/gmock.h>

#include "services/ingest/ingest.h"
#include "tests/support/monthly_book.h"
#include "tests/support/program/store_fixture.h"
#include "tests/support/random_book.h"

namespace accrete {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::string PricePer100(const std::string& id, const std::string& date) {
  return ev::Event(id, date, "'asset_priced':{'lot':'b','value':'97.25'}");
}
std::string Acknowledging(const std::string& id, const std::string& fields,
                          const std::string& date = kApril) {
  return ev::Event(id, date, "'check_acknowledged':{'reason':'Looked at'," + fields + "}");
}
std::string Controlling(const std::string& id, const std::string& fields) {
  return ev::Event(id, "2021-01-01", "'controls_set':{" + fields + "}");
}
std::string Approving(const std::string& target) {
  return ev::Event("approve " + target, kApril, "'event_approved':{'id':'" + target + "'}");
}

TEST(Acknowledgements, EndWhatWasSeenAndNothingLater) {
  TestBook book(Then(IntoApril(), {PricePer100("x", "2021-04-10")}));
  EXPECT_THAT(
      book.Send({Acknowledging("a", "'check':'price_scale','subject':'lot b'")}, "bob").warnings(),
      IsEmpty());
  EXPECT_THAT(OpenIn(book), IsEmpty());
  const v1::Finding ended =
      book.Ask<v1::ListChecksRequest>("{'with_acknowledged':true}").findings(0);
  EXPECT_EQ(ended.acknowledged_by(), "bob");
  EXPECT_EQ(ended.reason(), "Looked at");

  EXPECT_THAT(book.Send({Acknowledging("a2", "'check':'price_scale','event':'y'")}).warnings(),
              ElementsAre(HasSubstr("acknowledges nothing")));
  EXPECT_EQ(book.Send({PricePer100("y", "2021-04-11")}).findings_size(), 1);
  book.Send({ev::Reverse("undo", "a")});
  EXPECT_EQ(OpenIn(book).size(), 2);
  EXPECT_THAT(book.RefusalOf({Acknowledging("c", "'check':'price_scael'")}),
              HasSubstr("did you mean price_scale?"));
  EXPECT_THAT(book.RefusalOf({ev::Event("d", kApril, "'check_acknowledged':{'check':'per_cent'}")}),
              HasSubstr("reason"));
}

TEST(Acknowledgements, MayStandUntilADayAndMoveNoFigure) {
  TestBook book(ToMarch());
  const BalanceMap before = book.Balances("");
  book.Send({Acknowledging("a", "'check':'missing_feed','until':'2021-04-30'", "2030-01-01")});
  EXPECT_EQ(book.Balances(""), before);
  book.Send({ev::Reverse("undo", "a"),
             Acknowledging("a2", "'check':'missing_feed','until':'2021-04-30'", kMarch)});
  EXPECT_THAT(book.Send(Then(MarketOf(kApril), {ev::Close(kApril)})).warnings(), IsEmpty());
  EXPECT_EQ(book.Send(Then(MarketOf(kMay), {ev::Close(kMay)})).findings_size(), 2);
}

TEST(BookControls, HoldLocksAndExportsOnlyIfTheBookSaysSo) {
  const std::string batch =
      "{'since_commit':0,'mapping':{'segments':['account'],'rules':["
      "{'match':{'account':'asset'},'values':['1']},{'match':{'account':'liability'},'values':['2']"
      "},"
      "{'match':{'account':'pnl'},'values':['3']},{'match':{'account':'oci'},'values':['4']}]}";
  const TextLines events = Then(IntoApril(), {PricePer100("x", kApril), ev::Close(kApril)});
  TestBook unheld(events);
  EXPECT_THAT(FoundIn(unheld.Ask<v1::GetGlBatchRequest>(batch + "}").findings()),
              Contains("price_scale lot b"));
  EXPECT_EQ(unheld.RefusalOf({ev::Lock("lock", kApril)}), "");

  TestBook book(events);
  book.Send({Controlling("c", "'hold_locks':true,'hold_exports':true")});
  EXPECT_THAT(book.RefusalOf({ev::Lock("lock", kApril)}),
              AllOf(HasSubstr("cannot be locked"), HasSubstr("97.25")));
  EXPECT_THROW(static_cast<void>(book.Ask<v1::GetGlBatchRequest>(batch + "}")), HeldBack);
  EXPECT_GT(book.Ask<v1::GetGlBatchRequest>(batch + ",'as_of':'2021-03-31'}").journals_size(), 0);
  EXPECT_EQ(book.RefusalOf({ev::Lock("march", kMarch)}), "");
  EXPECT_EQ(book.RefusalOf({Acknowledging("a", "'check':'price_scale','event':'x'"),
                            ev::Lock("lock", kApril)}),
            "");
  EXPECT_GT(book.Ask<v1::GetGlBatchRequest>(batch + "}").journals_size(), 0);
}

TEST(BookControls, ALaterLockDoesNotSlipAMonthWithoutFeedsThrough) {
  TestBook book(Then(ToMarch(), {Controlling("c", "'hold_locks':true"), ev::Close(kApril)}));
  book.Send(Then(MonthOfFeeds(kMay), {ev::Close(kMay)}));
  EXPECT_THAT(book.RefusalOf({ev::Lock("lock", kMay)}), HasSubstr("2021-04-01 to 2021-04-30"));
}

TEST(BookControls, ACloseNeedsTwoPeopleToMakeAndTwoToUndo) {
  const BalanceMap closed = TestBook(Then(IntoApril(), {ev::Close(kApril)})).Balances(kApril);
  TestBook book(Then(IntoApril(), {Controlling("c", "'approve_closes':true")}));
  const BalanceMap open = book.Balances(kApril);
  const std::string close = "close-2021-04-30";
  EXPECT_THAT(book.RefusalOf({Approving(close)}), HasSubstr("has not arrived"));
  EXPECT_EQ(book.Send({ev::Close(kApril)}).pending_count(), 1);
  EXPECT_THAT(book.RefusalOf({Approving(close)}), HasSubstr("someone else must approve"));
  EXPECT_EQ(book.Balances(kApril), open);
  book.Send({Approving(close)}, "bob");
  EXPECT_EQ(book.Balances(kApril), closed);
  EXPECT_THAT(book.Ask<v1::ExplainEntryRequest>("{'entry_id':'3.0'}").notes(),
              Contains(HasSubstr("bob approved")));

  EXPECT_THAT(book.RefusalOf({ev::Reverse("r", "approve " + close)}),
              HasSubstr("cannot be reversed"));
  for (const std::string& way : {ev::Reverse("r1", close), ev::Reverse("r2", "c"),
                                 ev::Reverse("r3", "open-EUR"), Controlling("r4", "")})
    EXPECT_EQ(book.Send({way}).pending_count(), 1) << way;
  EXPECT_EQ(book.Balances(kApril), closed);
  book.Send({ev::Reverse("w2", "r2"), ev::Reverse("w3", "r3"), ev::Reverse("w4", "r4")});
  book.Send({Approving("r1")}, "bob");
  EXPECT_THAT(book.Pending(), IsEmpty());
  EXPECT_EQ(book.Balances(kApril), open);

  EXPECT_EQ(book.Send({ev::Reverse("restore", "r1")}, "bob").pending_count(), 1);
  book.Send({Approving("restore")});
  EXPECT_EQ(book.Balances(kApril), closed);
}

TEST(BookControls, ApprovedInAnyOrderABookIsWhatItWouldBeWithoutThem) {
  for (int seed = 0; seed < Rounds(8); ++seed) {
    SCOPED_TRACE(seed);
    const TextLines events = RandomBook({.seed = seed, .with_every_model = true});
    TestBook book(
        {events.front(), Controlling("c", "'approve_closes':true,'approve_estimates':true")});
    book.Send(events);
    TextLines approvals;
    for (const auto& [id, reason] : book.Pending()) {
      if (reason.find("event_approved") != std::string::npos) approvals.push_back(Approving(id));
    }
    ASSERT_GT(approvals.size(), 3);
    Dice dice(seed);
    for (const TextLines& batch : Scramble(approvals, dice)) book.Send(batch, "bob");
    const TestBook plain(events);
    EXPECT_EQ(book.Pending(), plain.Pending());
    for (const char* day : {kYear1, kYear3, kAfterRunOff})
      EXPECT_EQ(book.Balances(day), plain.Balances(day));
  }
}

class SigningOff : public WithStore {
 protected:
  SigningOff() { Load(IntoApril()); }
};

TEST_F(SigningOff, AWarningNamesItsLineAndStrictRefusesIt) {
  const TextLines file = {ev::Premium("more", kApril, "1"), PricePer100("x", kApril)};
  const std::string before = Ask({"status"});
  const Result strict = Ingest(file, {"--strict"});
  EXPECT_EQ(strict.status, 2);
  EXPECT_THAT(strict.err, AllOf(HasSubstr("in.jsonl:2: lot b"), HasSubstr("nothing was stored")));
  EXPECT_EQ(Ask({"status"}), before);
  EXPECT_EQ(Ingest({file[0]}, {"--strict"}).status, 0);

  const Result result = Ingest(file);
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.err, AllOf(testing::StartsWith("warning: "), HasSubstr("in.jsonl:2: lot b")));
  const Result checks = Cli({"checks", "--store", store, "--format", "csv"});
  EXPECT_EQ(checks.status, 1);
  EXPECT_THAT(Split(checks.out),
              ElementsAre("check,severity,subject,date,event,message",
                          testing::StartsWith("price_scale,blocking,lot b,2021-04-30,x,")));

  // That list, with a reason, is a table of acknowledgements.
  Output({"ingest", "--store", store, "--kind", "check_acknowledged", "--ignore-other-columns",
          "--set", "id=seen-{event}", "--set", "reason=It is distressed",
          WriteFile(Path("seen.csv"), checks.out)});
  EXPECT_THAT(Ask({"checks", "--all"}),
              AllOf(HasSubstr("It is distressed"), HasSubstr("No check is open")));
}

TEST_F(SigningOff, AFileIsJudgedWholeHoweverItIsCut) {
  const auto ingest = [&](const TextLines& lines, bool strict) {
    EventFiles files({File(lines)}, {.limits = {.events = 1}});
    return accrete::Ingest(store, files, {.sender = "alice", .strict = strict}).receipts(0);
  };
  EXPECT_THAT(
      ingest(Then({ev::Close(kApril), ev::Close(kMay)}, MonthOfFeeds(kMay)), true).warnings(),
      IsEmpty());
  const std::string before = Ask({"status"});
  EXPECT_THROW(ingest({ev::Premium("x", kMay, "1"), PricePer100("y", kMay)}, true), BadLines);
  EXPECT_THROW(ingest({ev::Premium("x", kMay, "1"), Approving("nothing")}, false), BadLines);
  EXPECT_EQ(Ask({"status"}), before);
}

TEST_F(SigningOff, AMistypedBookNamesTheRightOneAndLeavesNoTraceOnceReversed) {
  const Result result = Ingest(InBook("Demo", {ev::Premium("x", kApril, "1")}));
  EXPECT_EQ(result.status, 3);
  EXPECT_THAT(result.err, HasSubstr("the book \"demo\""));
  Load(InBook("Demo", {ev::Reverse("undo", "x")}));
  EXPECT_THAT(Ask({"balances"}), HasSubstr("Book demo"));
}

TEST_F(SigningOff, WhatWasRefusedOrApprovedIsNotAskedAgainOnReplay) {
  Load({Controlling("c", "'hold_locks':true,'approve_closes':true")});
  EXPECT_EQ(Ingest({ev::Close(kApril)}).status, 3);
  EXPECT_EQ(
      Ingest({Approving("close-2021-04-30"), ev::Lock("lock", kApril)}, {"--sender", "bob"}).status,
      0);
  Load(
      {PricePer100("x", "2021-04-10"), ev::Premium("y", kMay, "-1"), ev::Premium("z", kMay, "-1")});
  EXPECT_EQ(Ingest({ev::Reverse("undo", "close-2021-04-30")}).status, 3);
  const std::string open = Cli({"checks", "--store", store}).out;
  EXPECT_THAT(Ask({"verify"}), HasSubstr("Verified"));
  EXPECT_THAT(Ask({"rebuild"}), HasSubstr("rebuilt"));
  EXPECT_EQ(Cli({"checks", "--store", store}).out, open);
}

}  // namespace
}  // namespace accrete
