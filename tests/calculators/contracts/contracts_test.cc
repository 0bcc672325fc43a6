// Each expected value is a closed form, worked out beside it.
#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/events.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

constexpr double kPayout = 1124.864;
constexpr double kMargin = 1000 - kPayout / 1.05 / 1.05 / 1.05;

TestBook SavingsBook(const std::string& method, const TextLines& more) {
  TestBook book({ev::Open(), ev::Rate("2021-01-01", 0.05), ev::Savings(method),
                 ev::Premium("p", "2021-01-01", "1000")});
  book.Send(more);
  return book;
}

std::string Declare(const std::string& date, const std::string& fields) {
  return ev::Event("declared", date, "'crediting_declared':{'group':'g'," + fields + "}");
}
constexpr const char* kLastYearAtSix =
    "'rates':[{'from':'2023-01-01','until':'2024-01-01','rate':0.06}]";

TEST(Group, AccretesItsCsmAndReleasesItByTime) {
  const TestBook book = SavingsBook("CURRENT", {ev::Close("2021-12-31")});
  EXPECT_NEAR(book.Sum("liability:lrc:csm", "2021-01-01"), -kMargin, kCent);
  EXPECT_NEAR(book.Sum("pnl:finance:csm", "2021-12-31"), kMargin * 0.05, kCent);
  EXPECT_NEAR(book.Sum("pnl:revenue:csm_release", "2021-12-31"), -kMargin * 1.05 / 3, kCent);
  EXPECT_EQ(book.Group("2021-12-31").account_balance(), "1040.00");
}

TEST(Group, LockedInKeepsAChangeOfRatesInOci) {
  const TestBook book =
      SavingsBook("LOCKED_IN", {ev::Rate("2021-12-31", 0.02), ev::Close("2021-12-31")});
  EXPECT_NEAR(book.Sum("oci", "2021-12-31"), kPayout / 1.02 / 1.02 - kPayout / 1.05 / 1.05, kCent);
  EXPECT_NEAR(book.Group("2021-12-31").pnl_yield(), 0.05, 1e-12);
}

TEST(Group, LevelYieldSpreadsAFinancialChangeOverTheRemainingTerm) {
  const TestBook book =
      SavingsBook("LEVEL_YIELD", {Declare("2021-11-30", kLastYearAtSix), ev::Close("2021-12-31")});
  EXPECT_NEAR(book.Group("2021-12-31").pnl_yield(), 1.05 * std::sqrt(1.06 / 1.04) - 1, 1e-12);
  EXPECT_EQ(book.Sum("pnl:finance:catch_up", "2021-12-31"), 0);
}

TEST(Group, TheTwoResetMethodsDifferOnARateThatIsOnlyAnnounced) {
  const TextLines events = {Declare("2021-11-30", kLastYearAtSix), ev::Rate("2021-12-31", 0.07),
                            ev::Close("2021-12-31"), ev::Close("2022-12-31")};
  const TestBook on_change = SavingsBook("RESET_ON_RATE_CHANGE", events);
  EXPECT_NEAR(on_change.Group("2021-12-31").pnl_yield(), 0.05, 1e-12);
  EXPECT_NEAR(on_change.Group("2022-12-31").pnl_yield(), 0.07, 1e-12);
  EXPECT_NEAR(SavingsBook("RESET_ON_EXPECTATION", events).Group("2021-12-31").pnl_yield(), 0.07,
              1e-12);
}

TEST(Group, ADiscretionaryDeclarationAdjustsTheCsmOnTheLockedCurve) {
  const TestBook book = SavingsBook(
      "CURRENT", {Declare("2021-11-30", std::string("'cause':'NON_FINANCIAL',") + kLastYearAtSix),
                  ev::Rate("2021-12-31", 0.2), ev::Close("2021-12-31")});
  EXPECT_NEAR(book.Sum("liability:lrc:csm", "2021-12-31", ",'filter':{'step':'csm_adjustment'}"),
              1000 * 1.04 * 1.04 * 0.02 / 1.05 / 1.05, kCent);
}

TEST(Group, AGuaranteeOfZeroIsAFloorUnderDeclaredRatesToo) {
  const TestBook book({ev::Open(), ev::Rate("2021-01-01", 0.05),
                       ev::Group("'coverage_end':'2024-01-01','account':{'guarantee':0,'rates':"
                                 "[{'from':'2021-01-01','until':'2024-01-01','rate':-0.02}]}"),
                       ev::Premium("p", "2021-01-01", "1000"), ev::Close("2021-12-31")});
  EXPECT_EQ(book.Group("2021-12-31").account_balance(), "1000.00");
}

TEST(Group, AnUnpaidBalanceBecomesAnIncurredClaimThatPaymentsClear) {
  TestBook book = SavingsBook("LOCKED_IN", {ev::Close("2024-03-31")});
  EXPECT_EQ(book.Sum("liability:lic", "2024-03-31"), -1124.86);
  EXPECT_EQ(book.Sum("liability:lrc", "2024-03-31"), 0);
  book.Send(
      {ev::Event("paid", "2024-04-10",
                 "'benefit_paid':{'group':'g','amount':'1000','investment_component':'1000'}")});
  EXPECT_EQ(book.Sum("liability:lic", "2024-04-10"), -124.86);
  EXPECT_EQ(book.Sum("liability:lrc", "2024-04-10"), 0);
}

TEST(Group, ALastFinancialRevisionOfThePayoutIsACatchUp) {
  const TestBook book =
      SavingsBook("LEVEL_YIELD", {Declare("2023-11-30", kLastYearAtSix), ev::Close("2024-03-31")});
  EXPECT_NEAR(book.Sum("pnl:finance:catch_up", "2024-03-31"), 1000 * 1.04 * 1.04 * 0.02, kCent);
  EXPECT_NEAR(book.Sum("pnl:revenue", "2024-03-31"), -kMargin * std::pow(1.05, 3.25), 2 * kCent);
}

TEST(Group, ADeclarationAfterItsAccountWasSettledWaits) {
  const TestBook book =
      SavingsBook("CURRENT", {ev::Close("2024-03-31"), Declare("2024-04-30", kLastYearAtSix)});
  EXPECT_THAT(book.Pending()["declared"], testing::HasSubstr("settled at an earlier close"));
}

TEST(Group, ASurrenderLeavesNoFractionOfACentToEarnAYield) {
  // Half a year at 4% is 1,019.8039.
  const TestBook book = SavingsBook(
      "LEVEL_YIELD",
      {ev::Event(
           "paid", "2021-06-30",
           "'benefit_paid':{'group':'g','amount':'1019.80','investment_component':'1019.80'}"),
       ev::Close("2021-12-31")});
  EXPECT_FALSE(book.Group("2021-12-31").has_pnl_yield());
  EXPECT_EQ(book.Group("2021-12-31").warning(), "");
}

TEST(Group, RatesMayBeDeclaredFromFirstJanuaryToThirtyFirstDecember) {
  const TestBook book({ev::Open(), ev::Rate("2021-01-01", 0.05),
                       ev::Premium("p", "2021-01-01", "1000"), ev::Close("2022-06-30"),
                       ev::Group("'coverage_end':'2023-01-01','account':{'rates':[{'from':'2021-01-"
                                 "01','until':'2021-12-31','rate':0.1},"
                                 "{'from':'2022-01-01','until':'2022-12-31','rate':0.21}]}")});
  EXPECT_EQ(book.Group("2022-06-30").account_balance(), "1210.00");
}

TEST(Group, OffsetsRealisedGainsOnThePoolWithItsIdleProceeds) {
  const TestBook book({ev::Open(), ev::Rate("2021-01-01", 0),
                       ev::Premium("p", "2021-01-01", "1000"), ev::Close("2021-12-31"),
                       ev::Bond("FVOCI", "1000", "'face':'1000','maturity':'2024-01-01'"),
                       ev::Event("s", "2021-12-31", "'asset_sold':{'lot':'b','proceeds':'1050'}"),
                       ev::Event("g", "2021-01-01",
                                 "'group_recognised':{'group':'g','curve':'market','pool':'p','"
                                 "coverage_end':'2024-01-01',"
                                 "'policy':{'finance_method':'LEVEL_YIELD','offset_realised_gains':"
                                 "true},'account':{'guarantee':0}}")});
  EXPECT_EQ(book.Sum("pnl:finance:catch_up", "2021-12-31"), 50);
}

std::string Protection(const std::string& method) {
  return ev::Group(
      "'coverage_end':'2022-12-31','estimates':[{'kind':'PREMIUM','start':'2021-01-01','amounts':["
      "150]},"
      "{'kind':'CLAIM','start':'2021-12-31','step_months':12,'amounts':[100,100]}]",
      method);
}

TEST(Group, AnOnerousOneNeverReportsMoreRevenueThanItsPremiums) {
  const TestBook book({ev::Open(), ev::Rate("2021-01-01", 0), Protection("CURRENT"),
                       ev::Premium("p", "2021-01-01", "150"), ev::Close("2021-12-31"),
                       ev::Close("2022-12-31")});
  EXPECT_EQ(book.Sum("pnl:service_expense", "2021-01-01"), 50);
  EXPECT_EQ(book.Group("2021-12-31").loss_component(), "25.00");
  EXPECT_EQ(book.Sum("pnl:revenue", "2022-12-31"), -150);
}

TEST(Group, AYieldWithoutARootKeepsItsCurveAndIsFlagged) {
  TestBook book({ev::Open(), ev::Rate("2021-01-01", 0), Protection("LEVEL_YIELD"),
                 ev::Premium("p", "2021-01-01", "150")});
  // 500 is due at once, which no rate can bring down to the 100 that is carried.
  const v1::Receipt receipt = book.Send(
      {ev::Event(
           "u", "2021-12-31",
           "'estimates_updated':{'group':'g','cause':'FINANCIAL','estimates':[{'kind':'CLAIM',"
           "'start':'2022-01-01','step_months':6,'amounts':[500,10]}]}"),
       ev::Close("2021-12-31")});
  EXPECT_THAT(receipt.warnings(), testing::ElementsAre(testing::HasSubstr("no yield")));
  EXPECT_EQ(book.Sum("pnl:finance:catch_up", "2021-12-31"), 410);
}

TEST(Group, ACloseThatCannotBeCalculatedWaitsAndSparesTheRest) {
  TestBook book({ev::Open(), ev::Rate("2021-01-01", 0.05),
                 ev::Group("'coverage_end':'2121-01-01','estimates':[{'kind':'CLAIM','start':'2121-"
                           "01-01','amounts':[9]}]"),
                 ev::Bond("AMORTISED_COST", "1000", "'face':'1331','maturity':'2024-01-01'"),
                 ev::Rate("2021-12-31", -0.9), ev::Close("2021-12-31")});
  EXPECT_THAT(book.Pending()["close-2021-12-31"], testing::HasSubstr("out of range"));
  EXPECT_EQ(book.Sum("asset:investments", "2021-12-31"), 1100);
  book.Send({ev::Reverse("undo", "curve-2021-12-31")});
  EXPECT_THAT(book.Pending(), testing::IsEmpty());
  EXPECT_EQ(book.Group("2021-12-31").measured_on(), "2021-12-31");
}

}  // namespace
}  // namespace accrete
