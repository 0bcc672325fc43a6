// Underlying items beyond plain bonds, and built curves. Each expected value is worked out beside
// it.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/events.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using ev::Close;
using ev::OfLot;
using std::pow;
using testing::HasSubstr;
using testing::IsEmpty;

// Lot "b" of pool "p", for 1,000.
std::string Buy(const std::string& classification, const std::string& instrument) {
  return ev::Event("b", "2021-01-01",
                   "'asset_bought':{'pool':'p','lot':'b','cost':'1000','classification':'" +
                       classification + "'," + instrument + "}");
}

TEST(Equities, AtFvociOnlyTheDividendsReachProfit) {
  const auto run = [](const std::string& classification) {
    return At(0.05,
              {Buy(classification, "'equity':{'units':10}"),
               OfLot("2021-06-01", "asset_income_received", "'amount':'30'"),
               OfLot(kYear1, "asset_priced", "'value':'1200'"), Close(kYear1),
               OfLot("2022-03-01", "asset_sold", "'units':4,'proceeds':'520'"), Close(kYear2)});
  };
  // The sale prices the six that are left at 130 each.
  EXPECT_EQ(run("FVOCI").Balances(kYear2), (BalanceMap{{"asset:cash", -45000},
                                                       {"asset:investments:fvoci", 78000},
                                                       {"oci:investments:equities", -30000},
                                                       {"pnl:investment:dividends", -3000}}));
  EXPECT_EQ(run("FVPL").Sum("pnl", kYear1), -230);
}

TEST(Property, AtCostIsDepreciatedAndItsGainWaitsForTheSale) {
  const TestBook book =
      At(0.05, {Buy("COST", "'property':{'useful_until':'2041-01-01','residual_value':'200'}"),
                OfLot(kYear1, "asset_income_received", "'amount':'70'"),
                OfLot(kYear1, "asset_priced", "'value':'1500'"), Close(kYear1),
                OfLot(kYear2, "asset_sold", "'proceeds':'1400'")});
  EXPECT_EQ(book.Sum("pnl", kYear1), -70 + 800.0 / 20);
  EXPECT_EQ(book.Sum("pnl:investment:realised", kYear2), -(1400 - 920));
  EXPECT_EQ(book.Sum("asset:investments", kYear2), 0);
}

TEST(Business, TakesItsShareOfLossesOnlyDownToZero) {
  const TestBook book =
      At(0.05, {Buy("EQUITY_METHOD", "'business':{}"),
                OfLot(kYear1, "business_result_reported", "'net_profit':'120'"),
                OfLot(kYear1, "asset_income_received", "'amount':'50'"),
                OfLot(kYear2, "business_result_reported", "'net_profit':'-1200'"),
                OfLot("2023-12-31", "business_result_reported", "'net_profit':'200'")});
  EXPECT_EQ(book.Sum("asset:investments", kYear1), 1070);
  EXPECT_EQ(book.Sum("pnl", kYear1), -120);
  EXPECT_EQ(book.Sum("asset:investments", kYear2), 0);
  EXPECT_EQ(book.Sum("asset:investments", "2023-12-31"), 1070 - 1200 + 200);
}

TEST(Bonds, WithAScheduleEarnTheirEffectiveRate) {
  const TestBook book =
      At(0.05, {Buy("AMORTISED_COST",
                    "'bond':{'face':'1000','schedule':[{'date':'2021-12-31','interest':'60','"
                    "principal':'400'},{'date':'2022-12-31','interest':'36','principal':'600'}]}"),
                Close(kYear1), Close(kYear2)});
  EXPECT_EQ(book.Sum("asset:investments", kYear1), 600);
  EXPECT_EQ(book.Sum("pnl", kYear1), -60);
  EXPECT_EQ(book.Sum("pnl", kYear2), -96);
}

TEST(Bonds, ThatFloatFollowEachFixingEvenWhenItComesLate) {
  TestBook book = At(0.03, {ev::Bond("FVOCI", "1000",
                                     "'face':'1000','maturity':'2023-12-31','coupons_per_year':1,'"
                                     "coupon':0.04,'floating':{'index':'market','margin':0.01}"),
                            Close(kYear1), Close(kYear2)});
  book.Send({ev::Rate(kYear1, 0.06)});
  EXPECT_EQ(book.Sum("pnl:investment:interest", kYear1), -40);
  EXPECT_EQ(book.Sum("pnl:investment:interest", kYear2), -40 - 70);
  // A fixed coupon would have lost 55.
  EXPECT_NEAR(book.Sum("oci", kYear1), 0, 1);
}

constexpr const char* kZero = "'face':'1331','maturity':'2023-12-31'";

TEST(CreditLosses, InStageThreeInterestIsOnTheNetAmount) {
  const auto interest = [](const std::string& stage) {
    const TestBook book =
        At(0.1, {ev::Bond("AMORTISED_COST", "1000", kZero),
                 OfLot(kYear1, "credit_loss_assessed", "'allowance':'300','stage':" + stage),
                 Close(kYear1), Close(kYear2)});
    EXPECT_EQ(book.Sum("asset:investments", kYear1), 800);
    return book.Sum("pnl", kYear1) - book.Sum("pnl", kYear2);
  };
  EXPECT_EQ(interest("2"), 110);
  EXPECT_EQ(interest("3"), 80);
}

TEST(CreditLosses, ADefaultWritesOffAllButTheRecoveries) {
  for (const char* classification : {"AMORTISED_COST", "FVOCI"}) {
    const TestBook book =
        At(0.1,
           {ev::Bond(classification, "1000", kZero),
            OfLot("2021-06-30", "credit_loss_assessed", "'allowance':'300','stage':2"),
            OfLot(kYear1, "bond_defaulted", "'recoveries':[{'date':'2022-12-31','amount':'440'}]"),
            Close(kYear1), Close("2023-12-31")});
    EXPECT_EQ(book.Sum("asset:investments", kYear1), 400);
    EXPECT_EQ(book.Sum("pnl:investment:credit_losses", kYear1), 1100 - 400);
    EXPECT_EQ(book.Balances("2023-12-31"), (BalanceMap{{"asset:cash", -56000},
                                                       {"pnl:investment:credit_losses", 70000},
                                                       {"pnl:investment:interest", -14000}}));
  }
}

TEST(CreditLosses, AnAllowanceOnTheDayOfADefaultIsUsedUpToo) {
  for (const std::string allowance : {"300", "700"}) {
    const TestBook book =
        At(0.1,
           {ev::Bond("AMORTISED_COST", "1000", kZero),
            OfLot(kYear1, "bond_defaulted", "'recoveries':[{'date':'2022-12-31','amount':'440'}]"),
            OfLot(kYear1, "credit_loss_assessed", "'stage':3,'allowance':'" + allowance + "'"),
            Close(kYear1)});
    EXPECT_THAT(book.Pending(), testing::IsEmpty());
    EXPECT_EQ(book.Sum("pnl:investment:credit_losses", kYear1), 1100 - 400);
  }
}

// Its one claim is a year after the first close, so its yield there is the pool's for that year.
TestBook OnBookYield(TextLines events, const std::string& more = "") {
  events.push_back(ev::Group("'pool':'p','coverage_end':'2022-12-31','estimates':[" +
                                 ev::Flows("CLAIM", kYear2, "10") + more + "]",
                             "BOOK_YIELD"));
  events.push_back(Close(kYear1));
  return At(0.04, events);
}

TEST(BookYield, OfEachKindOfHolding) {
  const auto yield = [](const TextLines& events) {
    return OnBookYield(events).Group(kYear1).pnl_yield();
  };
  EXPECT_NEAR(yield({Buy("FVPL", "'equity':{'units':1}")}), 0.04, 1e-12);
  EXPECT_NEAR(yield({Buy("COST", "'property':{'annual_income':70,'only_rent_shared':true}")}), 0.07,
              1e-12);
  EXPECT_NEAR(yield({Buy("EQUITY_METHOD", "'business':{'annual_income':150}"),
                     OfLot(kYear1, "business_result_reported", "'net_profit':'250'")}),
              150.0 / 1250, 1e-12);
  // Sold at mid-year, it earns 10% and then the market's 4%.
  EXPECT_NEAR(yield({ev::Bond("AMORTISED_COST", "1000", kZero),
                     OfLot(kYear1, "asset_outlook_updated", "'planned_sale':'2022-06-30'")}),
              std::sqrt(1.1 * 1.04) - 1, 1e-9);
}

TEST(BookYield, IsRefusedWithItsReason) {
  const auto reason = [](const std::string& lot) {
    return OnBookYield({lot}).Pending()["close-2021-12-31"];
  };
  EXPECT_THAT(reason(Buy("FVOCI", "'equity':{'units':1,'annual_income':30}")),
              HasSubstr("equities at FVOCI"));
  EXPECT_THAT(reason(Buy("COST", "'property':{'annual_income':70}")),
              HasSubstr("capital gains are shared"));
  EXPECT_THAT(reason(Buy("EQUITY_METHOD", "'business':{}")),
              HasSubstr("annual_income of lot b is missing"));
}

TEST(BookYield, FollowsThePremiumsAndPaymentsOfTheOtherGroupsInThePool) {
  const auto yield = [](const std::string& other, const std::string& payments = "") {
    const TestBook book = OnBookYield(
        {ev::Bond("AMORTISED_COST", "1000", kZero),
         ev::Event("h", "2021-01-01",
                   "'group_recognised':{'group':'h','curve':'market','pool':'p','estimates':[" +
                       ev::Flows("PREMIUM", "2022-01-01", "1100") + payments + "]," + other +
                       "}")});
    EXPECT_THAT(book.Pending(), IsEmpty());
    return book.Group(kYear1, "g").pnl_yield();
  };
  // 1,100 at 10%, and as much new money at 4%.
  EXPECT_NEAR(yield("'coverage_end':'2025-01-01'"), 0.07, 1e-9);
  // An account's payout is left out.
  EXPECT_NEAR(yield("'coverage_end':'2022-06-30','account':{'guarantee':0.04}"), 0.07, 1e-9);
  // That money is taken out again at mid-year, with its 4%.
  const std::string grown = fmt::format("{}", 1100 * std::sqrt(1.04));
  EXPECT_NEAR(yield("'coverage_end':'2022-06-30'",
                    "," + ev::Flows("INVESTMENT_COMPONENT", "2022-06-30", grown)),
              (std::sqrt(1.1) + std::sqrt(1.04)) / 2 * std::sqrt(1.1) - 1, 1e-9);
}

double RateOf(const std::string& curve, int years) {
  const std::string end = std::to_string(2020 + years) + "-12-31";
  const TestBook book(
      {ev::Open(),
       ev::Event("c", "2021-01-01", "'curve_published':{'curve':'market'," + curve + "}"),
       ev::Group("'coverage_end':'" + end + "','estimates':[" + ev::Flows("CLAIM", end, "10") +
                 "]")});
  return book.Group("2021-01-01").pnl_yield();
}

std::string Flat(const std::string& name, const std::string& rate) {
  return "'" + name + "':[{'years':1,'rate':" + rate + "}]";
}

TEST(Curves, BottomUpAndTopDownMeetWhoeverBearsTheDefaults) {
  for (const double borne : {0.0, 0.8}) {
    const std::string share = ",'borne_by_policyholders':" + std::to_string(borne) + "}";
    // Assets yield 5.25%: 4% free of risk, 0.5% for illiquidity and 0.75% for defaults.
    const double expected = 0.045 + borne * 0.0075;
    EXPECT_NEAR(RateOf(Flat("points", "0.04") + ",'bottom_up':{" + Flat("illiquidity", "0.005") +
                           "," + Flat("default_risk", "0.0075") + share,
                       7),
                expected, 1e-12);
    EXPECT_NEAR(
        RateOf(Flat("points", "0.0525") + ",'top_down':{" + Flat("expected_defaults", "0.005") +
                   "," + Flat("unexpected_defaults", "0.0025") + share,
               7),
        expected, 1e-12);
  }
}

TEST(Curves, WithoutAnAlphaConvergeWithinABasisPointAtSixtyYears) {
  const std::string curve =
      "'points':[{'years':5,'rate':0.01},{'years':20,'rate':0.015}],'smith_wilson':{'ultimate_"
      "forward_rate':0.035}";
  EXPECT_NEAR(RateOf(curve, 20), 0.015, 1e-12);
  const double forward = std::sqrt(pow(1 + RateOf(curve, 61), 61) / pow(1 + RateOf(curve, 59), 59));
  EXPECT_NEAR(std::log(1.035 / forward), 1e-4, 2e-6);
}

}  // namespace
}  // namespace accrete
