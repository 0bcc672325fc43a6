// A book that is already in force. Each expected value is worked out beside it.
#include <gmock/gmock.h>

#include <cmath>
#include <set>

#include "tests/support/events.h"
#include "tests/support/random_book.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using std::pow;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr const char* kDay = "2022-12-31";

TEST(Transition, AFullyRetrospectiveBookClosesExactlyAsOneThatWasAlwaysThere) {
  for (int seed = 0; seed < Rounds(25); ++seed) {
    TextLines lines = RandomBook({.seed = seed, .with_every_model = seed % 2 == 0});
    lines.push_back(ev::Close(kDay));
    const TestBook always(lines);
    lines.front().insert(lines.front().find("\"currency\""), R"("transition_date":"2022-12-31",)");
    const TestBook brought(lines);

    const auto after = [](const TestBook& book) {
      std::multiset<std::string> entries;
      for (const v1::JournalEntry& entry : book.Journal("'from':'2023-01-01'")) {
        std::string text = entry.date() + entry.step() + entry.group() + entry.lot();
        for (const auto& posting : entry.postings()) text += posting.account() + posting.amount();
        entries.insert(text);
      }
      return entries;
    };
    ASSERT_EQ(after(brought), after(always)) << seed;
    BalanceMap opening;
    for (const auto& [account, balance] : always.Balances(kDay)) {
      const bool earned = account.starts_with("pnl") || account == "asset:cash";
      opening[earned ? "equity:retained_earnings" : account] += balance;
    }
    std::erase_if(opening, [](const auto& item) { return item.second == 0; });
    ASSERT_EQ(brought.Balances(kDay), opening) << seed;
    ASSERT_THAT(brought.Balances("2022-12-30"), testing::IsEmpty()) << seed;
  }
}

std::string FlatCurve(const std::string& name, const std::string& date, const std::string& rate) {
  return ev::Event(
      name + date, date,
      "'curve_published':{'curve':'" + name + "','points':[{'years':1,'rate':" + rate + "}]}");
}

// Issued on 1 January 2021, when the observable rate was 6%. The market's is 3% at the transition.
TestBook InForce(const std::string& method, const std::string& transition,
                 const std::string& terms = "", const std::string& policy = "") {
  return TestBook(
      {ev::Event("open", kDay, "'book_opened':{'currency':'EUR','transition_date':'2022-12-31'}"),
       FlatCurve("bonds", "2021-01-01", "0.06"), ev::Rate(kDay, 0.03),
       ev::On(
           kDay, "group_recognised",
           "'curve':'market','pool':'p','coverage_end':'2024-12-31','policy':{'finance_method':'" +
               method + "'" + policy + "},'estimates':[" +
               ev::Flows("CLAIM", "2024-12-31", "1000") + "," +
               ev::Flows("RISK_ADJUSTMENT", "2024-12-31", "30") +
               "],'transition':{'reason':'No records.','issued_on':'2021-01-01'," + transition +
               "}" + terms)});
}

std::string Modified(const std::string& premium,
                     const std::string& more = ",'risk_release_pattern':[4,3,2,1]") {
  return "'approach':'MODIFIED_RETROSPECTIVE','observable_curve':'bonds','past':[" +
         ev::Flows("PREMIUM", "2021-01-01", premium) + "]" + more;
}

TEST(Transition, TheModifiedApproachRollsTheMarginBackAndForth) {
  const TestBook book = InForce("LOCKED_IN", Modified("1200"));
  // Three tenths of the risk are left, so it started at 100. Half of the cover is left.
  EXPECT_NEAR(Csm(book, kDay), (1200 - 1000 / pow(1.06, 4) - 100) * pow(1.06, 2) / 2, kCent);
  EXPECT_NEAR(book.Sum("oci", kDay), 1000 / pow(1.03, 2) - 1000 / pow(1.06, 2), kCent);
  EXPECT_EQ(book.Sum("pnl", kDay), 0);
  EXPECT_NEAR(
      Csm(InForce("LOCKED_IN", Modified("1200", ""), "", ",'unadjusted_risk_adjustment':true"),
          kDay),
      (1200 - 1000 / pow(1.06, 4) - 30) * pow(1.06, 2) / 2, kCent);
}

TEST(Transition, AYieldStartsWithoutOciAndTheMarginKeepsTheLockedRate) {
  TestBook book = InForce("LEVEL_YIELD", Modified("1200"));
  EXPECT_EQ(book.Sum("oci", kDay), 0);
  book.Send({ev::Close("2023-12-31")});
  EXPECT_NEAR(book.Sum("pnl:finance:accretion", "2023-12-31"), 0.03 * 1000 / pow(1.03, 2), kCent);
  EXPECT_NEAR(book.Sum("pnl:finance:csm", "2023-12-31"), 0.06 * Csm(book, kDay), kCent);
}

TEST(Transition, ALossKeepsItsShareOfWhatIsLeftToPay) {
  const double first = 1000 / pow(1.06, 4) + 100;
  EXPECT_NEAR(std::stod(InForce("CURRENT", Modified("700")).Group(kDay).loss_component()),
              (first - 700) / first * (1000 / pow(1.06, 2) + 30), kCent);
}

TEST(Transition, TheLockedCurveMayTakeTheAverageSpreadOfAtLeastThreeYears) {
  TestBook book =
      InForce("LOCKED_IN", Modified("1200", ",'risk_release_pattern':[1,1,1],'spread_years':3"));
  EXPECT_THAT(book.Pending()["group_recognised2022-12-31"], HasSubstr("not published"));
  book.Send({FlatCurve("bonds", "2019-12-31", "0.04"), ev::Rate("2019-12-31", 0.05),
             FlatCurve("bonds", kDay, "0.02")});
  // At the four year ends the market has 5%, 5%, 5% and 3%, and the bonds 4%, 4%, 6% and 2%.
  const double spread = pow(1.05 / 1.04 * 1.05 / 1.04 * 1.05 / 1.06 * 1.03 / 1.02, 0.25);
  EXPECT_NEAR(book.Group(kDay).pnl_yield(), 1.06 * spread - 1, 1e-12);
  EXPECT_THAT([] { InForce("LOCKED_IN", Modified("1200", ",'spread_years':2")); },
              testing::ThrowsMessage<BadInput>(HasSubstr("spread_years is 2")));
}

TEST(Transition, AtFairValueTheMarginOrTheLossIsTheDifference) {
  const double fulfilment = 1000 / pow(1.03, 2) + 30;
  const TestBook above = InForce("LOCKED_IN", "'approach':'FAIR_VALUE','fair_value':1020");
  EXPECT_NEAR(Csm(above, kDay), 1020 - fulfilment, kCent);
  EXPECT_EQ(above.Sum("oci", kDay), 0);
  const TestBook below =
      InForce("LOCKED_IN", "'approach':'FAIR_VALUE','fair_value':900,'observable_curve':'bonds'");
  EXPECT_NEAR(std::stod(below.Group(kDay).loss_component()), fulfilment - 900, kCent);
  EXPECT_NEAR(below.Sum("oci", kDay), 1000 / pow(1.03, 2) - 1000 / pow(1.06, 2), kCent);
}

TEST(Transition, TheNotesGoFromTheOldBooksToTheNewAndReportByApproach) {
  TestBook book = InForce("CURRENT_PERIOD_BOOK_YIELD", "'approach':'FAIR_VALUE','fair_value':1020",
                          ",'model':'VARIABLE_FEE','pool_share':1");
  book.Send({ev::Rate("2021-01-01", 0.1),
             ev::Bond("FVOCI", "1000", "'face':'1331','maturity':'2023-12-31'"),
             ev::Event("old", kDay,
                       "'old_balances_stated':{'lines':[{'account':'asset:cash','balance':'50'},{'"
                       "account':'asset:deferred_costs','balance':'80','derecognised':true},{'"
                       "account':'asset:bonds','balance':'1210','derecognised':true},{'account':'"
                       "liability:reserves','balance':'-950','derecognised':true}]}"),
             ev::Close("2023-12-31")});
  // The bond's gain is 1,331 / 1.03 - 1,210, and the group opens with as much the other way.
  const Disclosure equity = book.Disclose("transition_equity", "'as_of':'2023-12-31'");
  EXPECT_THAT(equity.at("old_books"), ElementsAre(39000, 0, 39000));
  EXPECT_THAT(equity.at("derecognised"), ElementsAre(-34000, 0, -34000));
  EXPECT_THAT(equity.at("investments"), ElementsAre(121000, 8223, 129223));
  EXPECT_THAT(equity.at("fair_value"), ElementsAre(-102000 + 8223, -8223, -102000));
  EXPECT_EQ(book.Sum("asset:deferred_costs", kDay), 0);

  const Disclosure by_approach = book.Disclose("by_approach", "'as_of':'2023-12-31'");
  EXPECT_THAT(by_approach.at("opening"), ElementsAre(0, 4740, 0, 4740));
  EXPECT_EQ(by_approach.at("revenue")[1], -by_approach.at("csm_release")[1]);
  const Disclosure oci = book.Disclose("transition_oci", "'as_of':'2023-12-31'");
  EXPECT_THAT(oci.at("opening"), ElementsAre(8223));
  EXPECT_THAT(oci.at("gains"), ElementsAre(-8223));
  EXPECT_THAT(book.Ask<v1::GetDisclosuresRequest>("{}").notes(),
              Contains(HasSubstr("FAIR_VALUE: No records.")));
}

TEST(Transition, IncurredClaimsOfThatDayAreAnOpeningBalance) {
  TestBook book =
      InForce("LOCKED_IN", "'approach':'FAIR_VALUE','fair_value':1020,'observable_curve':'bonds'");
  const double equity = book.Sum("equity", kDay);
  const double oci = book.Sum("oci", kDay);
  book.Send({ev::On(kDay, "claims_estimated",
                    "'accident_year':2021,'risk_adjustment':20,'payments':[" +
                        ev::Flows("CLAIM", "2024-12-31", "500") + "]"),
             ev::Close("2023-12-31")});
  EXPECT_THAT(book.Pending(), testing::IsEmpty());
  EXPECT_NEAR(book.Sum("liability:lic", kDay), -500 / pow(1.03, 2) - 20, kCent);
  EXPECT_NEAR(book.Sum("equity", kDay) - equity, 500 / pow(1.06, 2) + 20, kCent);
  EXPECT_NEAR(book.Sum("oci", kDay) - oci, 500 / pow(1.03, 2) - 500 / pow(1.06, 2), kCent);
  EXPECT_EQ(book.Sum("pnl", kDay), 0);
  EXPECT_NEAR(book.Sum("liability:lic", "2023-12-31"), -500 / 1.03 - 20, kCent);
  EXPECT_EQ(book.Sum("pnl:service_expense", "2023-12-31"), 0);
}

TEST(Transition, YearsOfCoverCountFromTheIssue) {
  const auto owed = [](const std::string& account) {
    const TestBook book(
        {ev::Event("open", kDay, "'book_opened':{'currency':'EUR','transition_date':'2022-12-31'}"),
         ev::Rate(kDay, 0),
         ev::On(
             kDay, "group_recognised",
             "'curve':'market','pool':'p','coverage_end':'2023-12-31','account':{" + account +
                 "},'transition':{'approach':'FAIR_VALUE','reason':'No "
                 "records.','issued_on':'2020-01-01','fair_value':4000,'account_balance':4000}")});
    return std::stod(book.Group(kDay).future_cash_flows());
  };
  // 2023 is the fourth year.
  EXPECT_NEAR(
      owed("'guarantee':0,'universal_life':{'death_benefit':'INCREASING','cost_of_insurance':[0],'"
           "decrements':{'sum_assured':100000,'mortality':[0,0,0,0.01,0],'lapses':[0]}}"),
      4000 + 0.01 * 100000, kCent);
  EXPECT_NEAR(owed("'participation':1,'scenarios':[{'probability':1,'returns':[0,0,0,0.1,0]}]"),
              4400, kCent);
}

TEST(Transition, AShareOfAPoolWaitsForItsLots) {
  EXPECT_THAT(InForce("CURRENT_PERIOD_BOOK_YIELD", "'approach':'FAIR_VALUE','fair_value':1020",
                      ",'model':'VARIABLE_FEE','pool_share':1")
                  .Pending()["group_recognised2022-12-31"],
              HasSubstr("its pool has had no lots"));
}

TEST(Transition, WhatIsDatedOnTheWrongSideWaits) {
  TestBook book = InForce("CURRENT", Modified("1200"));
  book.Send(
      {ev::Premium("early", kDay, "5"),
       ev::Event("old", "2023-01-01",
                 "'old_balances_stated':{'lines':[{'account':'asset:cash','balance':'50'}]}")});
  EXPECT_THAT(book.Pending()["early"], HasSubstr("transition"));
  EXPECT_THAT(book.Pending()["old"], HasSubstr("dated on the transition date, 2022-12-31"));
}

}  // namespace
}  // namespace accrete
