// Trades and income as custodians report them. Each expected value is worked out beside it.
#include <gmock/gmock.h>

#include "tests/support/events.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using ev::Close;
using ev::OfLot;
using testing::HasSubstr;

// 5% on 3 January, without the coupon from 27 December on.
std::string ExCouponBond(const std::string& classification) {
  return OfLot("2021-01-03", "asset_bought",
               "'pool':'p','cost':'1000','classification':'" + classification +
                   "','bond':{'face':'1000','curve':'market','maturity':'2024-01-03','coupon':0.05,"
                   "'coupons_per_year':1,'ex_coupon_days':7}");
}

std::string Shares(const std::string& classification, const std::string& more = "") {
  return OfLot("2021-01-01", "asset_bought",
               "'pool':'p','cost':'1000','equity':{'units':100},'classification':'" +
                   classification + "'" + more);
}

const char* const kReceivable = "asset:investments:coupons_receivable";

TEST(ExCoupon, TheSellersCouponIsAnAssetUntilItIsPaid) {
  for (const char* classification : {"AMORTISED_COST", "FVOCI", "FVPL"}) {
    const auto sold = [&](const std::string& date) {
      return At(0.05, {ExCouponBond(classification), OfLot(date, "asset_sold", "'proceeds':'999'"),
                       Close(kYear1)});
    };
    TestBook book = sold("2021-12-27");
    EXPECT_EQ(book.Sum(kReceivable, kYear2), 50);
    EXPECT_EQ(book.Sum("pnl", kYear1), -49);
    book.Send({Close(kYear2)});
    EXPECT_EQ(book.Sum("asset:cash", "2022-01-03"), 49);
    EXPECT_EQ(book.Sum("asset:investments", kYear2), 0);
    EXPECT_EQ(sold("2021-12-26").Sum("pnl", kYear1), 1);
  }
}

TEST(ExCoupon, ADefaultBeforeItsDayWritesItOffAndALateRecoveryIsIncome) {
  const TestBook book = At(
      0.05,
      {ExCouponBond("AMORTISED_COST"),
       OfLot("2021-12-28", "asset_sold", "'face':'400','proceeds':'399'"),
       OfLot("2022-01-02", "bond_defaulted", "'recoveries':[{'date':'2022-01-02','amount':'0'}]"),
       OfLot("2023-05-01", "asset_income_received", "'amount':'30'"), Close(kYear3)});
  EXPECT_EQ(book.Sum(kReceivable, kYear1), 20);
  EXPECT_EQ(book.Sum("asset:investments", kYear2), 0);
  EXPECT_EQ(book.Sum("asset:cash", kYear3), -1000 + 399 + 30);
  EXPECT_NEAR(book.Sum("pnl:investment:credit_losses", kYear3),
              book.Sum("pnl:investment:credit_losses", kYear2) - 30, kCent / 2);
}

TEST(ExCoupon, ADefaultWritesItOffWhenNothingElseIsHeld) {
  const auto recovering = [](const std::string& amount) {
    return At(0.05, {ExCouponBond("AMORTISED_COST"),
                     OfLot("2021-12-28", "asset_sold", "'proceeds':'999'"),
                     OfLot("2022-01-03", "bond_defaulted",
                           "'recoveries':[{'date':'2022-06-30','amount':'" + amount + "'}]"),
                     Close(kYear1), Close(kYear2)});
  };
  const TestBook book = recovering("0");
  EXPECT_EQ(book.Sum("pnl:investment:credit_losses", kYear2), 50);
  EXPECT_EQ(book.Sum("asset", kYear2), -1);
  EXPECT_THAT(recovering("10").Pending(),
              testing::ElementsAre(testing::Pair(testing::_, HasSubstr("only a coupon is left"))));
}

TEST(TheEveOfMaturity, FridaysPriceStandsAtTheWeekend) {
  const TestBook book = At(
      0.05, {ev::Bond("FVPL", "1000",
                      "'face':'1000','maturity':'2023-01-01','coupon':0.05,'coupons_per_year':1"),
             OfLot("2022-12-30", "asset_priced", "'value':'300'"), Close(kYear2)});
  EXPECT_EQ(book.Sum("asset:investments", kYear2), 300);
}

TEST(FirstCoupons, AShortOrALongOnePaysForItsDaysAndTheNextIsRegular) {
  const auto paid = [](const std::string& more, const std::string& through) {
    return 36'200 + At(0.04, {ev::Bond("AMORTISED_COST", "36200",
                                       "'face':'36200','maturity':'2023-06-30','coupons_per_year':"
                                       "2,'issued_on':'2021-05-31'," +
                                           more),
                              Close(kYear3)})
                        .Sum("asset:cash", through);
  };
  // Half a year pays 724, and the first has 30 of its 181 days.
  for (const std::string coupon : {"'coupon':0.04", "'floating':{'index':'market','margin':0}"}) {
    EXPECT_EQ(paid(coupon, "2021-06-30"), 120);
    EXPECT_EQ(paid(coupon, kYear1), 120 + 724);
    EXPECT_EQ(paid(coupon + ",'first_coupon_on':'2021-12-31'", "2021-12-30"), 0);
    EXPECT_EQ(paid(coupon + ",'first_coupon_on':'2021-12-31'", "2022-06-30"), 120 + 724 + 724);
  }
  EXPECT_THAT(At(0, {}).RefusalOf(
                  {ev::Bond("FVPL", "1",
                            "'face':'1','maturity':'2023-06-30','coupon':0.04,'coupons_per_year':2,"
                            "'issued_on':'2021-05-31','first_coupon_on':'2021-09-30'")}),
              HasSubstr("is not a coupon date"));
}

TEST(TheEveOfMaturity, ACostStandsAndAPriceOfTheLastDayChangesNothing) {
  for (const std::string classification : {"AMORTISED_COST", "FVOCI", "FVPL"}) {
    const TestBook book = At(
        0, {OfLot(kYear1, "asset_bought",
                  "'pool':'p','cost':'300','classification':'" + classification +
                      "','bond':{'face':'1000','curve':'market','maturity':'2022-01-01'}"),
            Close(kYear1), OfLot("2022-01-01", "asset_priced", "'value':'1000'"), Close(kYear2)});
    EXPECT_THAT(book.Pending(), testing::IsEmpty());
    EXPECT_EQ(book.Sum("asset:investments", kYear1), 300);
    EXPECT_EQ(book.Sum("pnl", kYear2), -700);
  }
}

TEST(TransactionCosts, AreNoPartOfAPriceAndThoseOfASaleReachProfitAtFvoci) {
  const TestBook book = At(
      0, {Shares("FVOCI", ",'transaction_costs':'10'"), Close(kYear1),
          OfLot("2022-03-01", "asset_sold", "'units':10,'proceeds':'115','transaction_costs':'5'"),
          Close(kYear2)});
  EXPECT_EQ(book.Sum("asset:investments", kYear1), 990);
  EXPECT_EQ(book.Sum("asset:investments", kYear2), 90 * 12);
  EXPECT_EQ(book.Sum("oci", kYear2), -200);
  EXPECT_EQ(book.Sum("pnl:investment:realised", kYear2), 5);
}

TEST(TransactionCosts, ASaleBelowThemDoesNotPriceTheRestUnlessTheyAreStated) {
  TestBook book =
      At(0, {Shares("FVPL"), OfLot("2021-03-01", "asset_sold", "'units':1,'proceeds':'-2'"),
             Close(kYear1)});
  EXPECT_EQ(book.Sum("asset:investments", kYear1), 990);
  EXPECT_THAT(
      book.RefusalOf({OfLot(kYear1, "asset_sold", "'proceeds':'-2','transaction_costs':'1'")}),
      HasSubstr("below zero"));
}

TEST(Splits, LaterSalesAreInTheNewUnitsToTheLastOne) {
  TestBook book =
      At(0, {Shares("FVPL"), OfLot("2021-02-01", "asset_sold", "'units':30,'proceeds':'300'"),
             OfLot("2021-03-01", "asset_split", "'units':3"),
             OfLot("2021-03-01", "asset_sold", "'units':1,'proceeds':'250'"),
             OfLot("2022-03-01", "asset_sold", "'units':3,'proceeds':'750'"), Close(kYear1),
             Close(kYear2)});
  EXPECT_EQ(book.Sum("asset:investments", kYear2), 500);
  EXPECT_THAT(book.Pending()["asset_sold2022-03-01"], HasSubstr("1.5 times"));
  book.Send({OfLot("2022-02-01", "asset_sold", "'units':2,'proceeds':'520'")});
  EXPECT_EQ(book.Sum("asset:investments", kYear2), 0);
}

TEST(Splits, NeedNoCurrencyAndAreOnlyForShares) {
  const std::string split = OfLot("2021-03-01", "asset_split", "'units':3");
  EXPECT_THAT(
      At(0, {ev::Dollar("2021-01-01", 0.8), ev::InDollars(Shares("FVPL")), split}).Pending(),
      testing::IsEmpty());
  EXPECT_THAT(At(0, {ExCouponBond("FVPL"), split}).Pending()["asset_split2021-03-01"],
              HasSubstr("only shares"));
}

TEST(PoolReturns, HaveLateIncomeAndTheCouponsThatStayWithTheSeller) {
  const auto finance = [](TextLines lines) {
    lines.push_back(
        ev::Group("'model':'VARIABLE_FEE','pool':'p','pool_share':1,'coverage_end':'2023-12-31','"
                  "estimates':[" +
                  ev::Flows("CLAIM", kYear3, "1") + "]"));
    lines.push_back(Close(kYear1));
    return At(0, lines).Sum("pnl:finance", kYear1);
  };
  EXPECT_EQ(finance({Shares("FVPL"), OfLot("2021-05-10", "asset_sold", "'proceeds':'1100'"),
                     OfLot("2021-05-25", "asset_income_received", "'amount':'40'"),
                     OfLot("2021-06-25", "asset_income_received", "'amount':'-4'")}),
            136);
  EXPECT_EQ(finance({ExCouponBond("FVPL"), OfLot("2021-12-27", "asset_sold", "'proceeds':'999'")}),
            49);
}

}  // namespace
}  // namespace accrete
