// An expense that is spread over groups by a driver.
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

std::string Bearer(const std::string& group, const std::string& units,
                   const std::string& portfolio = "life") {
  return ev::Of(
      group, "2021-01-01", "group_recognised",
      fmt::format(
          "'portfolio':'{}','curve':'market','coverage_end':'2022-12-31','estimates':[{},{}]",
          portfolio, ev::Flows("PREMIUM", "2021-01-01", "1000"),
          ev::Flows("COVERAGE_UNITS", kYear1, units)));
}

std::string Shared(const std::string& fields, const std::string& kind = "MAINTENANCE") {
  return ev::Event("rent", kYear1,
                   "'shared_expense_paid':{'kind':'" + kind + "','amount':'100'," + fields + "}");
}

TestBook ThreeBearers() {
  return At(
      0, {Bearer("a", "1,9"), Bearer("b", "4,1"), Bearer("c", "5,1", "other"),
          ev::Premium("pa", "2021-01-01", "600", "a"), ev::Premium("pb", "2021-07-01", "200", "b"),
          ev::Of("b", "2021-03-01", "benefit_paid", "'amount':'50','investment_component':'20'"),
          ev::Of("c", "2021-03-01", "benefit_paid", "'amount':'10'")});
}

// In cents, by group.
BalanceMap Borne(const TestBook& book) {
  BalanceMap borne;
  for (const auto& [key, amount] : book.Balances(
           "", ",'by':['DIMENSION_GROUP'],'filter':{'account':'asset:cash','step':'expense'}"))
    borne[key.substr(key.find(' ') + 1)] = -amount;
  return borne;
}

TEST(SharedExpenses, EachDriverGivesItsOwnSharesAndNoCentIsLost) {
  const auto shares = [](const std::string& fields) {
    TestBook book = ThreeBearers();
    book.Send({Shared(fields)});
    return Borne(book);
  };
  const std::string year = ",'from':'2021-01-01'";
  EXPECT_THAT(shares("'driver':'PREMIUMS'" + year),
              ElementsAre(Pair("a", 7'500), Pair("b", 2'500)));
  EXPECT_THAT(shares("'driver':'PREMIUMS','from':'2021-07-01'"), ElementsAre(Pair("b", 10'000)));
  EXPECT_THAT(shares("'driver':'CLAIMS'" + year), ElementsAre(Pair("b", 7'500), Pair("c", 2'500)));
  EXPECT_THAT(shares("'driver':'COVERAGE_UNITS'" + year),
              ElementsAre(Pair("a", 1'000), Pair("b", 4'000), Pair("c", 5'000)));
  EXPECT_THAT(shares("'driver':'COVERAGE_UNITS','portfolio':'life'" + year),
              ElementsAre(Pair("a", 2'000), Pair("b", 8'000)));
  EXPECT_THAT(shares("'driver':'WEIGHTS','groups':[{'group':'c','weight':1},{'group':'a','weight':"
                     "1},{'group':'b','weight':1}]"),
              ElementsAre(Pair("a", 3'333), Pair("b", 3'334), Pair("c", 3'333)));
}

TEST(SharedExpenses, EachPartCountsAsTheGroupsOwnExpenseAndFollowsALatePremium) {
  TestBook shared = ThreeBearers();
  shared.Send(
      {Shared("'driver':'PREMIUMS','from':'2021-01-01'", "ACQUISITION"), ev::Close(kYear1)});
  const std::string late = ev::Premium("late", "2021-09-01", "200", "c");
  shared.Send({late});
  TestBook apart = ThreeBearers();
  apart.Send({late, ev::Close(kYear1)});
  for (const auto& [group, amount] : {std::pair("a", "60"), {"b", "20"}, {"c", "20"}})
    apart.Send({ev::Of(group, kYear1, "expense_paid",
                       fmt::format("'kind':'ACQUISITION','amount':'{}'", amount))});
  EXPECT_EQ(shared.ByDay(), apart.ByDay());

  const v1::JournalEntry correction =
      shared.Journal("'filter':{'group':'a','step':'expense'}").at(1);
  EXPECT_EQ(correction.corrected_by().id(), "late");
  std::vector<double> working;
  const auto explained =
      shared.Ask<v1::ExplainEntryRequest>("{'entry_id':'" + correction.id() + "'}");
  for (const auto& figure : explained.figures()) working.push_back(figure.amount());
  EXPECT_THAT(working, ElementsAre(100, 600, 1000));
  shared.Send({ev::Reverse("undo", "rent")});
  EXPECT_THAT(Borne(shared), IsEmpty());
}

TEST(SharedExpenses, AGroupThatIsNotRecognisedHoldsUpTheOthersParts) {
  TestBook book = At(
      0,
      {Bearer("a", "1,1"), ev::Premium("p", "2021-05-01", "1", "a"),
       Shared("'driver':'PREMIUMS','from':'2021-01-01','groups':[{'group':'a'},{'group':'z'}]")});
  EXPECT_THAT(book.Pending(), ElementsAre(Pair("rent", HasSubstr("group z is not recognised"))));
  EXPECT_THAT(Borne(book), IsEmpty());
  book.Send({Bearer("z", "1,1")});
  EXPECT_THAT(book.Pending(), IsEmpty());
  EXPECT_THAT(Borne(book), testing::SizeIs(1));
}

TEST(SharedExpenses, ItWaitsForItsDriverAndForAGroupThatItNames) {
  TestBook book = At(0, {Bearer("a", "1,1"), Shared("'driver':'PREMIUMS','from':'2021-01-01'")});
  EXPECT_THAT(book.Pending(),
              ElementsAre(Pair("rent", HasSubstr("driver is zero for every group"))));
  book.Send({ev::Premium("p", "2021-05-01", "1", "a")});
  EXPECT_THAT(book.Pending(), IsEmpty());

  TestBook named = At(
      0,
      {Bearer("a", "1,1"),
       Shared("'driver':'WEIGHTS','groups':[{'group':'a','weight':1},{'group':'b','weight':3}]")});
  EXPECT_THAT(named.Pending(), ElementsAre(Pair("rent", HasSubstr("not recognised"))));
  named.Send({Bearer("b", "1,1")});
  EXPECT_THAT(named.Pending(), IsEmpty());
  EXPECT_THAT(Borne(named), ElementsAre(Pair("a", 2'500), Pair("b", 7'500)));
  EXPECT_THAT(At(0, {}).RefusalOf({Shared("'driver':'WEIGHTS','groups':[{'group':'a'}]")}),
              HasSubstr("groups[0].weight is missing"));
  EXPECT_THAT(At(0, {}).RefusalOf({Shared("'driver':'CLAIMS'")}), HasSubstr("from is missing"));
}

TEST(SharedExpenses, OnRandomBooksTheOrderOfArrivalDoesNotMatter) {
  for (int seed = 0; seed < Rounds(16); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    TextLines lines = AnyRandomBook(seed);
    for (const std::string driver : {"PREMIUMS", "CLAIMS", "COVERAGE_UNITS"}) {
      lines.push_back(
          ev::Event(driver, dice.Pick<std::string>({kYear1, "2022-05-17", kYear2}),
                    fmt::format("'shared_expense_paid':{{'kind':'{}','amount':'77','driver':'{}','"
                                "from':'2021-01-01'}}",
                                dice.OneIn(2) ? "ACQUISITION" : "MAINTENANCE", driver)));
    }
    const TestBook at_once(lines);
    TestBook late;
    for (const TextLines& batch : Scramble(lines, dice)) late.Send(batch);
    ASSERT_EQ(late.ByDay(), at_once.ByDay());
    ASSERT_EQ(late.Pending(), at_once.Pending());
    if (seed % 4 == 0) Verify(late.store(), {}, {}, NoProgress);
  }
}

}  // namespace
}  // namespace accrete
