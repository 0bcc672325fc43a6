// The journal by policy, and balances and statements by label, portfolio and cohort.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "services/audit/verify.h"
#include "tests/support/events.h"
#include "tests/support/random_book.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pair;

std::string OfPolicy(const std::string& id, const std::string& date, const std::string& policy,
                     int amount) {
  return ev::Event(id, date,
                   fmt::format("'premium_received':{{'group':'g','policy':'{}','amount':'{}'}}",
                               policy, amount));
}

std::string ForPolicy(const std::string& policy) { return "'filter':{'policy':'" + policy + "'}"; }

TEST(Policies, EachHasItsOwnEventsEntriesAndBalancesWithTheirCorrections) {
  // The premiums wait for their group, and so post in a later commit.
  TestBook book =
      At(0.05, {OfPolicy("a", "2021-01-01", "A", 600), OfPolicy("b", "2021-01-01", "B", 400)});
  EXPECT_THAT(book.Journal(ForPolicy("A")), IsEmpty());
  book.Send(
      {ev::Savings(), ev::Close(kYear1),
       ev::On("2021-06-30", "benefit_paid",
              "'policy':'A','amount':'50','investment_component':'30'"),
       ev::On("2021-07-31", "expense_paid", "'policy':'B','kind':'MAINTENANCE','amount':'7'")});
  book.Send({ev::Reverse("undo", "b")});

  EXPECT_THAT(book.Balances(kYear1, "," + ForPolicy("A")),
              ElementsAre(Pair("asset:cash", 55'000), Pair("liability:lrc:cash_flows", -57'000),
                          Pair("pnl:service_expense:claims", 2'000)));
  EXPECT_THAT(book.Balances(kYear1, "," + ForPolicy("B")),
              ElementsAre(Pair("asset:cash", -700), Pair("pnl:service_expense:maintenance", 700)));
  EXPECT_EQ(book.Sum("asset:cash", kYear1, ",'knowledge':{'commit':3}," + ForPolicy("B")), 393);
  EXPECT_EQ(book.Journal(ForPolicy("B")).size(), 3);
  EXPECT_EQ(book.Journal(ForPolicy("A") + ",'from':'2021-02-01'").at(0).policy(), "A");
  EXPECT_EQ(book.Ask<v1::ListEventsRequest>("{" + ForPolicy("A") + "}").events_size(), 2);
  // Its premium, its expense and the reversal.
  EXPECT_EQ(book.Ask<v1::ListEventsRequest>("{" + ForPolicy("B") + "}").events_size(), 3);
  EXPECT_THAT(book.RefusalOf<v1::GetReportRequest>("{" + ForPolicy("A") + "}"),
              HasSubstr("go by policy"));
}

TEST(Policies, TheIndexFindsWhatReadingEverythingDoesInLargeAndSmallCommits) {
  TestBook book = At(0.05, {ev::Savings()});
  Dice dice(1);
  int id = 1;
  // The first goes into the buckets at once. The others wait, until they are too many.
  for (int commit = 0; commit < 270; ++commit) {
    TextLines lines;
    for (int n = commit == 0 ? 9'000 : 2; n > 0; --n, ++id)
      lines.push_back(OfPolicy(std::to_string(id), fmt::format("2021-0{}-15", dice.Between(1, 9)),
                               fmt::format("P{}", dice.Between(1, 40)), id));
    book.Send(lines);
  }
  std::map<std::string, std::vector<std::string>> entries;
  for (const v1::JournalEntry& entry : book.Journal())
    entries[entry.policy()].push_back(entry.id());
  for (const std::string policy : {"P1", "P17", "P40", "P41"}) {
    std::vector<std::string> found;
    for (const v1::JournalEntry& entry : book.Journal(ForPolicy(policy) + ",'page_size':100"))
      found.push_back(entry.id());
    EXPECT_EQ(found, entries[policy]);
    EXPECT_EQ(book.Ask<v1::ListEventsRequest>("{" + ForPolicy(policy) + "}").events_size(),
              found.size());
  }
  EXPECT_GT(entries["P17"].size(), 200);
}

std::string Labelled(const std::string& group, const std::string& date, int premium,
                     const std::string& labels) {
  return ev::Of(
      group, date, "group_recognised",
      fmt::format("'portfolio':'of-{}','curve':'market','coverage_end':'2024-12-31','labels':{{{}}}"
                  ",'estimates':[{}]",
                  group.substr(0, 1), labels, ev::Flows("PREMIUM", date, std::to_string(premium))));
}

TestBook Regions() {
  return At(0, {Labelled("a1", "2021-01-01", 100, "'region':'north','line':'term'"),
                Labelled("a2", "2022-01-01", 20, "'region':'south','line':'term'"),
                Labelled("b1", "2021-01-01", 3, ""),
                ev::Event("lot", "2021-01-01",
                          "'asset_bought':{'pool':'p','lot':'b','classification':'FVPL','cost':'7',"
                          "'equity':{'units':1},'labels':{'region':'north'}}")});
}

std::string InRegion(const std::string& region) {
  return ",'filter':{'labels':{'region':'" + region + "'}}";
}

TEST(Labels, FilterAsTheyStandOnTheLastDayAndAsKnownThen) {
  TestBook book = Regions();
  book.Send({ev::Of("a1", "2022-06-30", "labels_changed", "'labels':{'region':'south'}")});
  const auto csm = [&](const std::string& as_of, const std::string& more) {
    return -book.Sum("liability:lrc:csm", as_of, more);
  };
  EXPECT_EQ(csm("2022-06-29", InRegion("north")), 100);
  EXPECT_EQ(csm("2022-06-30", InRegion("north")), 0);
  EXPECT_EQ(csm("2022-06-30", InRegion("south")), 120);
  EXPECT_EQ(csm("2022-06-30", InRegion("south") + ",'knowledge':{'commit':2}"), 20);
  EXPECT_EQ(csm(kYear2, ",'filter':{'labels':{'region':'south','line':'term'},'cohort':'2021'}"),
            100);
  EXPECT_EQ(book.Sum("asset:investments", kYear2, InRegion("north")), 7);
  EXPECT_EQ(book.Ask<v1::ListEventsRequest>("{'as_of':'2021-12-31'" + InRegion("north") + "}")
                .events_size(),
            2);
  EXPECT_THAT(
      book.Ask<v1::GetBalancesRequest>("{'as_of':'2022-12-31'" + InRegion("nrth") + "}").notes(),
      ElementsAre(HasSubstr("No group or lot has")));

  book.Send({ev::Reverse("undo", "a1labels_changed2022-06-30"),
             ev::OfLot("2022-01-01", "labels_changed", "'replace':true")});
  EXPECT_EQ(csm(kYear2, InRegion("north")), 100);
  EXPECT_EQ(book.Sum("asset:investments", kYear2, InRegion("north")), 0);
  EXPECT_EQ(Verify(book.store(), {}, {}, NoProgress).size(), 1);
}

TEST(Labels, ALockedDayKeepsThoseThatItWasLockedWith) {
  TestBook book = Regions();
  book.Send({ev::Close(kYear1), ev::Lock("lock", kYear1)});
  const BalanceMap north = book.Balances(kYear1, InRegion("north"));
  book.Send({ev::Of("a1", "2021-06-30", "labels_changed", "'labels':{'region':'south'}")});
  EXPECT_EQ(book.Balances(kYear1, InRegion("north")), north);
  EXPECT_EQ(book.Sum("liability", "2022-01-01", InRegion("north")), 0);
}

TEST(Labels, SplitBalancesAndStatementsIntoPartsThatAddUp) {
  TestBook book = Regions();
  const auto balances = book.Ask<v1::GetBalancesRequest>(
      "{'by':['DIMENSION_COHORT'],'by_labels':['region'],'filter':{'account':'liability:lrc:csm'}"
      "}");
  std::vector<std::string> rows;
  for (const v1::Balance& row : balances.balances())
    rows.push_back(fmt::format("{} {} {}", row.cohort(), row.label_values(0), row.balance()));
  EXPECT_THAT(rows, ElementsAre("2021  -3.00", "2021 north -100.00", "2022 south -20.00"));

  book.Send({ev::Close(kYear1), ev::Close(kYear2)});
  for (const auto& [by, count] :
       {std::pair("label:region", 3), {"portfolio", 3}, {"cohort", 3}, {"label:line", 2}}) {
    const auto report = book.Ask<v1::GetReportRequest>(fmt::format("{{'by':'{}'}}", by));
    ASSERT_EQ(report.segments_size(), count) << by;
    for (int line = 0; line < report.statements(0).lines_size(); ++line) {
      int64_t sum = 0;
      for (const auto& segment : report.segments())
        sum += Cents(segment.statements(0).lines(line).amounts(1));
      EXPECT_EQ(sum, Cents(report.statements(0).lines(line).amounts(1))) << by;
    }
  }
  EXPECT_THAT(book.RefusalOf<v1::GetReportRequest>("{'by':'region'}"), HasSubstr("label:NAME"));
}

TEST(Labels, WaitForTheirSubjectAndAreComparedWithoutAnOrder) {
  TestBook book = Regions();
  book.Send({ev::Of("typo", kYear1, "labels_changed", "'labels':{'a':'1'}"),
             ev::Event("lost", kYear1, "'labels_changed':{'lot':'x','labels':{'a':'1'}}")});
  EXPECT_THAT(book.Pending(),
              ElementsAre(testing::Key("lost"), testing::Key("typolabels_changed2021-12-31")));
  EXPECT_EQ(
      book.Send({Labelled("a1", "2021-01-01", 100, "'line':'term','region':'north'")}).duplicates(),
      1);
  EXPECT_THAT(book.RefusalOf({Labelled("a1", "2021-01-01", 100, "'line':'term','region':'west'")}),
              HasSubstr("labels.region is \"west\" here and was \"north\""));
  EXPECT_THAT(book.RefusalOf({Labelled("c", "2021-01-01", 1, "'a=b':'c'")}),
              HasSubstr("without = or a comma"));
  EXPECT_THAT(book.RefusalOf({Labelled("c", "2021-01-01", 1, "'a':''")}),
              HasSubstr("labels.a is missing"));
}

}  // namespace
}  // namespace accrete
