// A pool's cash, its strategy and its groups' shares, each against a working of its own.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/events.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using std::pow;
using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pair;

// A group of pool "p" that expects 1,000 on its first day, and gets it.
TextLines Member(const std::string& group, const std::string& date, const std::string& terms,
                 const std::string& more_estimates = "", const std::string& end = "2024-01-01") {
  return {
      ev::Event(group, date,
                fmt::format("'group_recognised':{{'group':'{}','curve':'market','pool':'p','"
                            "coverage_end':'{}','estimates':[{}{}],{}}}",
                            group, end, ev::Flows("PREMIUM", date, "1000"), more_estimates, terms)),
      ev::Premium("premium-" + group, date, "1000", group)};
}

TextLines Joined(std::initializer_list<TextLines> parts) {
  TextLines all;
  for (const TextLines& part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

std::string OfPool(const std::string& date, const std::string& kind, const std::string& fields) {
  return ev::Event(kind + date, date, "'" + kind + "':{'pool':'p'," + fields + "}");
}

std::string OfShares(const std::string& date, const std::string& kind, const std::string& fields) {
  return ev::Event(kind + date, date, "'" + kind + "':{'lot':'s'," + fields + "}");
}

std::string SomeShares(const std::string& cost = "1000") {
  return OfShares("2021-01-01", "asset_bought",
                  "'pool':'p','classification':'FVPL','cost':'" + cost + "','equity':{'units':1}");
}

double AccountOf(const TestBook& book, const std::string& date, const std::string& group = "g") {
  return std::stod(book.Group(date, group).account_balance());
}

double FinanceOf(const TestBook& book, const std::string& group, const std::string& date) {
  return book.Sum("pnl:finance", date, ",'filter':{'group':'" + group + "'}");
}

// The shares gain 100 in the year.
TestBook Gaining(const TextLines& more) {
  return At(
      0.05,
      Joined({Member("g", "2021-01-01", "'account':{'participation':1}"),
              {SomeShares(), OfShares(kYear1, "asset_priced", "'value':'1100'"), ev::Close(kYear1)},
              more}));
}

TEST(PoolCash, DilutesTheReturnFromItsDayAndALateOrReversedMoveCorrectsTheClose) {
  TestBook book = Gaining({});
  EXPECT_NEAR(AccountOf(book, kYear1), 1100, kCent);
  book.Send({OfPool("2021-06-30", "pool_cash_moved", "'amount':'500'")});
  // 1,000 x² + 500 x = 1,600, where x is the growth of half a year.
  const double half_year = (-500 + std::sqrt(500 * 500 + 4 * 1000 * 1600)) / 2000;
  EXPECT_NEAR(AccountOf(book, kYear1), 1000 * half_year * half_year, kCent);
  EXPECT_EQ(book.Sum("asset:cash", kYear1), 0);
  book.Send({ev::Reverse("undo", "pool_cash_moved2021-06-30")});
  EXPECT_NEAR(AccountOf(book, kYear1), 1100, kCent);
}

TEST(PoolCash, HasThatOfAGroupWithoutAnAccountOnTheDayThatItIsPaid) {
  TestBook book = Gaining(Member("term", "2021-01-01", "'portfolio':'term'"));
  EXPECT_NEAR(AccountOf(book, kYear1), 1050, kCent);
  book.Send({ev::Event("early", "2021-01-01",
                       "'premium_received':{'group':'term','amount':'2000','due':'2022-06-30'}")});
  EXPECT_NEAR(AccountOf(book, kYear1), 1025, kCent);
}

TEST(PoolCash, IsNilWhileTheInsurerFundsThePool) {
  const TestBook book = Gaining({OfPool("2021-01-01", "pool_cash_moved", "'amount':'-400'")});
  EXPECT_NEAR(AccountOf(book, kYear1), 1100, kCent);
}

TEST(PoolCash, ForAnUnknownPoolIsWarnedOfAndInAnotherCurrencyHoldsTheCloseUp) {
  TestBook book = Gaining({});
  EXPECT_THAT(book.Send({ev::Event("typo", kYear1, "'pool_cash_moved':{'pool':'q','amount':'1'}")})
                  .warnings(),
              Contains(HasSubstr("pool q, which no lot or group has named")));
  book.Send({ev::Event("dollars", "2021-06-30",
                       "'currency':'USD','pool_cash_moved':{'pool':'p','amount':'1'}")});
  EXPECT_THAT(book.Pending(), Contains(Pair("close-2021-12-31", HasSubstr("another currency"))));
}

TEST(PoolCash, OfAForeignPoolIsInItsOwnCurrency) {
  TextLines lines = Joined({Member("g", "2021-01-01", "'account':{'participation':1}"),
                            {SomeShares(), OfShares(kYear1, "asset_priced", "'value':'1100'"),
                             OfPool("2021-01-01", "pool_cash_moved", "'amount':'1000'")}});
  for (std::string& line : lines) line = ev::InDollars(line);
  const TestBook book =
      At(0.05, Joined({lines, {ev::Dollar("2021-01-01", 0.8), ev::Close(kYear1)}}));
  EXPECT_NEAR(AccountOf(book, kYear1), 0.8 * 1050, kCent);
}

TEST(PoolReturn, LeavesOutTheGainsOnPropertyWhoseRentAloneIsShared) {
  for (const std::string classification : {"COST", "FVPL"}) {
    for (const std::string basis : {"AMORTISED_COST", "BOOK", "FAIR_VALUE"}) {
      const TestBook book = At(
          0.05,
          Joined(
              {Member("g", "2021-01-01", "'account':{'participation':1,'basis':'" + basis + "'}"),
               {OfShares(
                    "2021-01-01", "asset_bought",
                    "'pool':'p','classification':'" + classification +
                        "','cost':'1000','property':{'annual_income':40,'only_rent_shared':true}"),
                OfShares(kYear1, "asset_income_received", "'amount':'40'"),
                OfShares(kYear1, "asset_sold", "'units':0.5,'proceeds':'700'"),
                ev::Close(kYear1)}}));
      EXPECT_NEAR(AccountOf(book, kYear1), 1040, kCent) << classification << " " << basis;
    }
  }
}

// A bond is sold at a gain of 300, of which ten years are left to spread. Then all is paid out.
TEST(SpreadGains, LeaveWithTheMoneyAndDoNotInflateTheRateOfWhatComesLater) {
  const TestBook book = At(
      0.02, Joined({{OfPool("2021-01-01", "pool_cash_moved", "'amount':'1000'"),
                     ev::Bond("AMORTISED_COST", "1000", "'face':'1500','maturity':'2031-01-01'"),
                     ev::Event("sale", "2021-01-02", "'asset_sold':{'lot':'b','proceeds':'1300'}"),
                     OfPool("2021-01-03", "pool_cash_moved", "'amount':'-1300'")},
                    Member("g", "2021-06-30", "'account':{'participation':1}"),
                    {ev::Close("2022-06-30")}}));
  EXPECT_NEAR(AccountOf(book, "2022-06-30"), 1000, kCent);
}

// Just before the year begins, a bond of 1,000 that has a year left is sold for 1,100.
TEST(SpreadGains, StayUpToAThirdOfThePoolThatIsLeft) {
  const auto credited = [](int taken_out) {
    const TestBook book =
        At(0, Joined({{OfPool("2021-01-01", "pool_cash_moved", "'amount':'1000'"),
                       ev::Bond("AMORTISED_COST", "1000", "'face':'1000','maturity':'2023-01-01'"),
                       ev::Event("sale", kYear1, "'asset_sold':{'lot':'b','proceeds':'1100'}"),
                       OfPool(kYear1, "pool_cash_moved", fmt::format("'amount':'{}'", -taken_out))},
                      Member("g", "2022-01-01", "'account':{'participation':1}"),
                      {ev::Close("2023-01-01")}}));
    return AccountOf(book, "2023-01-01") / 1000 - 1;
  };
  EXPECT_NEAR(credited(600), 100.0 / (500 - 100 + 1000), 1e-5);
  EXPECT_NEAR(credited(950), 50.0 / (150 - 50 + 1000), 1e-5);
}

// An expense of 1,950 is expected to leave 150 of cash, and so 50 of the gain of 100.
TEST(SpreadGains, AreCutInAProjectionToo) {
  const TestBook book =
      At(0, Joined({{OfPool("2021-01-01", "pool_cash_moved", "'amount':'1000'"),
                     ev::Bond("AMORTISED_COST", "1000", "'face':'1000','maturity':'2023-01-01'"),
                     ev::Event("sale", kYear1, "'asset_sold':{'lot':'b','proceeds':'1100'}")},
                    Member("g", kYear1, "'account':{'participation':1}",
                           "," + ev::Flows("EXPENSE", "2022-01-01", "1950"), kYear2)}));
  EXPECT_NEAR(std::stod(book.Group(kYear1).future_cash_flows()), 1000 * 150.0 / 100 + 1950 - 1000,
              kCent);
}

TEST(PoolProjection, HasAPremiumOnceWhicheverSideOfACloseItIsPaidOn) {
  const auto liability = [](const std::string& due, const std::string& paid) {
    const TestBook book = At(
        0.02, Joined({Member("g", "2021-01-01", "'account':{'participation':0.9}",
                             "," + ev::Flows("PREMIUM", due, "3000")),
                      {ev::Bond("AMORTISED_COST", "1000", "'face':'1331','maturity':'2024-01-01'"),
                       ev::On(paid, "premium_received", "'amount':'3000','due':'" + due + "'"),
                       ev::Close(kYear1)}}));
    return book.Group(kYear1).future_cash_flows();
  };
  EXPECT_EQ(liability("2022-01-01", kYear1), liability("2022-01-01", "2022-01-01"));
  EXPECT_EQ(liability(kYear1, "2022-01-01"), liability(kYear1, kYear1));
}

TEST(PoolReturn, OfAShortLastPartYearIsHandedOnWhole) {
  const auto falling_to = [](const std::string& value) {
    return At(
        0.03,
        Joined({Member("g", "2021-01-01", "'account':{'participation':1}", "", "2022-01-04"),
                {SomeShares(), OfShares("2022-01-03", "asset_priced", "'value':'" + value + "'"),
                 ev::Close("2022-01-04")}}));
  };
  EXPECT_NEAR(falling_to("950").Sum("liability:lic", "2022-01-04"), -950, kCent);
}

TEST(PoolReturn, ThatHalvesAnAccountIsWarnedOf) {
  EXPECT_EQ(Gaining({}).Group(kYear1).warning(), "");
  const TestBook book =
      Gaining({OfShares("2022-06-30", "asset_priced", "'value':'110'"), ev::Close(kYear2)});
  EXPECT_THAT(book.Group(kYear2).warning(), HasSubstr("the year from 2022-01-01 is credited -90%"));
}

// A bond of 3% for a year, on a curve whose forward rates then rise.
TestBook Reinvesting(const std::string& account, const TextLines& more,
                     const std::string& more_estimates = "") {
  TestBook book({ev::Open(),
                 ev::Event("curve", "2021-01-01",
                           "'curve_published':{'curve':'market','points':[{'years':1,'"
                           "rate':0.03},{'years':2,'rate':0.035},{'years':3,'rate':0.05}]}"),
                 ev::Bond("AMORTISED_COST", "1000", "'face':'1030','maturity':'2022-01-01'")});
  book.Send(Joined({Member("g", "2021-01-01", account, more_estimates), more}));
  return book;
}

double PayoutOf(const TestBook& book) { return (1000 - Csm(book, "2021-01-01")) * pow(1.05, 3); }

const double kSecondYear = pow(1.035, 2) / 1.03 - 1;
const double kThirdYear = pow(1.05, 3) / pow(1.035, 2) - 1;

TEST(PoolStrategy, BuysZeroCouponBondsAtTheForwardYieldPlusItsSpread) {
  const std::string half = "'account':{'participation':0.5}";
  const auto strategy = [](const std::string& term) {
    return TextLines{
        OfPool("2021-01-01", "pool_strategy_set", "'spread':0.01,'term_years':" + term)};
  };
  EXPECT_NEAR(PayoutOf(Reinvesting(half, {})), 1015 * (1 + kSecondYear / 2) * (1 + kThirdYear / 2),
              kCent);
  const double level = std::sqrt(pow(1.05, 3) / 1.03) - 1 + 0.01;
  EXPECT_NEAR(PayoutOf(Reinvesting(half, strategy("2"))), 1015 * pow(1 + level / 2, 2), kCent);
  EXPECT_NEAR(PayoutOf(Reinvesting(half, strategy("1"))),
              1015 * (1 + (kSecondYear + 0.01) / 2) * (1 + (kThirdYear + 0.01) / 2), kCent);

  const std::string fair = "'account':{'participation':0.5,'basis':'FAIR_VALUE'}";
  EXPECT_EQ(PayoutOf(Reinvesting(fair, strategy("2"))), PayoutOf(Reinvesting(fair, {})));
  EXPECT_THAT(Reinvesting(half, {}).RefusalOf(strategy("1.1")),
              HasSubstr("whole number of quarters"));
}

TEST(PoolStrategy, SellsThoseBondsAtAmortisedCostForAPayment) {
  const TestBook book =
      Reinvesting("'account':{'participation':0.5}",
                  {OfPool("2021-01-01", "pool_strategy_set", "'spread':0.01,'term_years':2")},
                  "," + ev::Flows("INVESTMENT_COMPONENT", "2023-01-01", "300"));
  const double growth = 1 + (std::sqrt(pow(1.05, 3) / 1.03) - 1 + 0.01) / 2;
  EXPECT_NEAR(Csm(book, "2021-01-01"),
              1000 - 300 / pow(1.035, 2) - (1015 * growth - 300) * growth / pow(1.05, 3), kCent);
}

TEST(PoolStrategy, IsAFinancialChange) {
  const std::string half = "'account':{'participation':0.5}";
  const TestBook plain = Reinvesting(half, {ev::Close(kYear1)});
  const TestBook set =
      Reinvesting(half, {OfPool("2021-06-30", "pool_strategy_set", "'spread':0.01,'term_years':2"),
                         ev::Close(kYear1)});
  EXPECT_EQ(Csm(set, kYear1), Csm(plain, kYear1));
  EXPECT_GT(set.Sum("pnl:finance:catch_up", kYear1), plain.Sum("pnl:finance:catch_up", kYear1) + 5);
}

std::string Fee(const std::string& share) { return "'model':'VARIABLE_FEE'," + share; }

std::string NewShare(const std::string& group, const std::string& date, double share) {
  return ev::Event(
      "share" + group + date, date,
      fmt::format("'pool_share_changed':{{'group':'{}','pool_share':{}}}", group, share));
}

TEST(PoolShares, ThatExceedTheWholeOnAnyDayHoldTheCloseUpUntilThatDayIsMended) {
  TestBook book =
      At(0.05, Joined({Member("a", "2021-01-01", Fee("'pool_share':0.7")),
                       Member("b", "2021-03-31", Fee("'pool_share':0.5")),
                       Member("c", "2021-01-01", "'account':{'participation':0.9}"),
                       {SomeShares(), NewShare("a", "2021-04-01", 0.5),
                        OfShares(kYear1, "asset_priced", "'value':'1100'"), ev::Close(kYear1)}}));
  EXPECT_THAT(
      book.Pending(),
      Contains(Pair("close-2021-12-31", HasSubstr("add up to 1.2 on 2021-03-31 (a 0.7, b 0.5)"))));
  EXPECT_EQ(book.Group(kYear1, "a").measured_on(), "2021-01-01");
  EXPECT_EQ(book.Group(kYear1, "c").measured_on(), kYear1);
  book.Send({NewShare("a", "2021-03-31", 0.5)});
  EXPECT_THAT(book.Pending(), IsEmpty());
  EXPECT_EQ(FinanceOf(book, "a", kYear1), 50);
}

TEST(PoolShares, EndWithTheCoverAndChangeOnlyWhereTheyAreStated) {
  const TestBook book =
      At(0.05, Joined({Member("a", "2021-01-01", Fee("'pool_share':1"), "", "2021-06-30"),
                       Member("b", "2021-06-30", Fee("'pool_share':1")),
                       Member("c", "2021-01-01", "'account':{'participation':0.9}"),
                       {SomeShares(), NewShare("c", "2021-04-01", 0.5), ev::Close(kYear1)}}));
  EXPECT_THAT(book.Pending(), testing::ElementsAre(
                                  Pair("sharec2021-04-01", HasSubstr("no pool_share to replace"))));
}

TEST(AssetShares, AreDilutedByTheInsurersMoneyAndWarnedOfBeyondThePool) {
  const auto with = [](const std::string& moved) {
    return At(0.05,
              Joined({Member("g", "2021-01-01", Fee("'asset_share':true")),
                      {SomeShares("500"), OfShares("2021-06-30", "asset_priced", "'value':'600'"),
                       OfPool("2021-06-30", "pool_cash_moved", "'amount':'" + moved + "'"),
                       OfShares(kYear1, "asset_priced", "'value':'660'"), ev::Close(kYear1)}}));
  };
  const TestBook diluted = with("1100");
  EXPECT_EQ(FinanceOf(diluted, "g", kYear1), 100 + 60 / 2);
  EXPECT_THAT(diluted.Ask<v1::ListGroupsRequest>("{}").notes(), IsEmpty());
  // 1,100 of a pool of 700 earns 60 / 700.
  const TestBook drained = with("-400");
  EXPECT_NEAR(FinanceOf(drained, "g", kYear1), 100 + 1100 * 60.0 / 700, kCent);
  EXPECT_THAT(drained.Ask<v1::ListGroupsRequest>("{}").notes(),
              Contains(HasSubstr("asset shares of pool p on 2021-12-31 are 434.29 more")));
}

TEST(Mirroring, GivesALateJoinerNoProfitFromTheGainsThatThePoolAlreadyHad) {
  const std::string mirrored =
      "'policy':{'finance_method':'MIRRORING'},'account':{'participation':0.9}";
  const TestBook book = At(
      0.1,
      Joined({Member("old", "2021-01-01", mirrored),
              Member("new", kYear1, mirrored),
              {ev::Bond("FVOCI", "1000", "'face':'1331','maturity':'2024-01-01'"),
               ev::Rate("2021-06-30", 0.05), ev::Close("2022-01-01"), ev::Close("2024-01-01")}}));
  const std::string only = ",'filter':{'group':'new'}";
  const double gain = 1331 / pow(1.05, 2) - 1100;
  EXPECT_NEAR(book.Sum("oci:insurance", kYear1, only), 0.9 * gain * 1000 / 2100, kCent);
  EXPECT_NEAR(book.Sum("pnl", "2022-01-01", only), 0, kCent);
  EXPECT_EQ(book.Sum("oci", "2024-01-01"), 0);
}

// A bond of 10% for three years, once rates have fallen to 5%.
TestBook MirroringGains(const std::string& account, const std::string& end, const TextLines& more) {
  return At(
      0.1, Joined({Member("g", "2021-01-01",
                          "'policy':{'finance_method':'MIRRORING'},'account':{'participation':0.9" +
                              account + "}",
                          "", end),
                   {ev::Bond("FVOCI", "1000", "'face':'1331','maturity':'2024-01-01'"),
                    ev::Rate("2021-06-30", 0.05)},
                   more}));
}

const double kBondsGain = 1331 / pow(1.05, 2) - 1100;

TEST(Mirroring, GivesATrancheItsPartOfThoseGainsOnItsDay) {
  const TestBook book = MirroringGains("", "2024-01-01",
                                       {ev::On(kYear1, "contracts_added",
                                               "'coverage_end':'2024-01-01','estimates':[" +
                                                   ev::Flows("PREMIUM", kYear1, "1000") + "]"),
                                        ev::Premium("more", kYear1, "1000")});
  EXPECT_NEAR(book.Sum("oci:insurance", kYear1), 0.9 * kBondsGain * 1000 / 2100, kCent);
}

TEST(Mirroring, LeavesOutTheGainBeyondTheCoverUnlessASaleIsPlannedAtBookValue) {
  const std::string plan =
      ev::Event("plan", kYear1, "'asset_outlook_updated':{'lot':'b','planned_sale':'2022-06-30'}");
  const auto mirrored = [](const TextLines& more) {
    return MirroringGains(",'basis':'BOOK'", "2023-01-01", more).Sum("oci:insurance", kYear1);
  };
  const double part = 0.9 * 1090 / 1100;
  EXPECT_NEAR(mirrored({ev::Close(kYear1)}), part * (kBondsGain - (1331 / 1.05 - 1210) / 1.05),
              kCent);
  EXPECT_NEAR(mirrored({plan, ev::Close(kYear1)}), part * kBondsGain, kCent);
  EXPECT_EQ(
      MirroringGains(",'cap':0.04", "2024-01-01", {ev::Close(kYear1)}).Sum("oci:insurance", kYear1),
      0);
}

TEST(Mirroring, IsNilWhileTheAccountIsExpectedToStayAtItsGuarantee) {
  const TestBook book =
      At(0.03,
         Joined({Member("g", "2021-01-01",
                        "'policy':{'finance_method':'MIRRORING'},'account':{'participation':0.9,'"
                        "guarantee':0.03}"),
                 {ev::Bond("FVOCI", "1000", "'face':'1092.73','maturity':'2024-01-01'"),
                  ev::Rate("2021-06-30", 0.01), ev::Close(kYear1)}}));
  EXPECT_LT(book.Sum("oci:investments", kYear1), -40);
  EXPECT_EQ(book.Sum("oci:insurance", kYear1), 0);
}

}  // namespace
}  // namespace accrete
