// Each expected value is a closed form, worked out beside it.
#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/events.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

constexpr double kHalfCent = 0.00501;

// 1,000 that grows at 10% to 1,331 in three years. After one year the rate is 5%.
TestBook ZeroCoupon(const std::string& classification) {
  return TestBook({ev::Open(), ev::Rate("2021-01-01", 0.1),
                   ev::Bond(classification, "1000", "'face':'1331','maturity':'2024-01-01'"),
                   ev::Rate("2021-12-31", 0.05), ev::Close("2021-12-31")});
}
constexpr double kFairValue = 1331 / 1.05 / 1.05;

std::string SellHalf() {
  return ev::Event("s", "2022-01-01", "'asset_sold':{'lot':'b','face':'665.50','proceeds':'600'}");
}

TEST(Lot, AtAmortisedCostIgnoresRatesAndRealisesOnSale) {
  TestBook book = ZeroCoupon("AMORTISED_COST");
  EXPECT_EQ(book.Sum("asset:investments", "2021-12-31"), 1100);
  book.Send({SellHalf()});
  EXPECT_EQ(book.Sum("asset:investments", "2022-01-01"), 550);
  EXPECT_EQ(book.Sum("pnl:investment:realised", "2022-01-01"), -50);
  EXPECT_EQ(book.Sum("oci", "2022-01-01"), 0);
}

TEST(Lot, AtFvociRecyclesThePartThatIsSold) {
  TestBook book = ZeroCoupon("FVOCI");
  EXPECT_EQ(book.Sum("pnl:investment:interest", "2021-12-31"), -100);
  EXPECT_NEAR(book.Sum("oci", "2021-12-31"), 1100 - kFairValue, kHalfCent);
  book.Send({SellHalf()});
  EXPECT_EQ(book.Sum("pnl:investment:realised", "2022-01-01"), -50);
  EXPECT_NEAR(book.Sum("oci", "2022-01-01"), 550 - kFairValue / 2, kHalfCent);
}

TEST(Lot, AtFvplHasItsWholeReturnInOneAccount) {
  TestBook book = ZeroCoupon("FVPL");
  book.Send({SellHalf(), ev::Close("2024-06-30")});
  EXPECT_NEAR(book.Sum("pnl:investment:fair_value", "2021-12-31"), 1000 - kFairValue, kHalfCent);
  EXPECT_EQ(book.Balances("2024-06-30"),
            (BalanceMap{{"asset:cash", 26550}, {"pnl:investment:fair_value", -26550}}));
}

TEST(Lot, KeepsTheSpreadOfItsLatestPrice) {
  TestBook book = ZeroCoupon("FVPL");
  // 1,331 / 1.08^2: the price yields 8% on a curve of 5%. Then the curve goes to 2%.
  book.Send({ev::Event("p", "2022-01-01", "'asset_priced':{'lot':'b','value':'1141.12'}"),
             ev::Rate("2022-12-31", 0.02), ev::Close("2022-12-31")});
  EXPECT_NEAR(book.Sum("asset:investments", "2022-12-31"), 1331 / (1.02 * 1.08 / 1.05), 0.01);
}

TEST(Lot, ReceivesCouponsSteppedBackFromMaturityAsFarAsTheBookHasCome) {
  TestBook book(
      {ev::Open(), ev::Rate("2021-01-01", 0.1),
       ev::Bond("AMORTISED_COST", "1000",
                "'face':'1000','maturity':'2022-08-31','coupon':0.06,'coupons_per_year':2")});
  const auto coupons = [&] {
    TextLines dates;
    for (const auto& entry : book.Journal("'filter':{'step':'coupon'}"))
      dates.push_back(entry.date());
    return dates;
  };
  EXPECT_THAT(coupons(), testing::IsEmpty());
  book.Send({ev::Rate("2022-03-15", 0.1)});
  EXPECT_THAT(coupons(), testing::ElementsAre("2021-02-28", "2021-08-31", "2022-02-28"));
  book.Send({ev::Close("2022-12-31")});
  EXPECT_EQ(book.Balances("2022-08-31"),
            (BalanceMap{{"asset:cash", 12000}, {"pnl:investment:interest", -12000}}));
}

// A group that is credited the whole return of pool "p" for two years.
std::string Participating(const std::string& premiums) {
  return ev::Group(
      "'pool':'p','coverage_end':'2023-01-01','account':{'participation':1},'estimates':"
      "[{'kind':'PREMIUM','start':'2021-01-01','step_months':12,'amounts':[" +
      premiums + "]}]");
}

double ExpectedPayout(const TestBook& book) {
  const auto working = book.Ask<v1::ExplainEntryRequest>(
      "{'entry_id':'" + book.Journal("'filter':{'step':'recognition'}").at(0).id() + "'}");
  EXPECT_EQ(working.figures(0).label(), "Expected payout");
  return working.figures(0).amount();
}

TEST(Pool, ReinvestsWhatFallsDueAtTheForwardRates) {
  const TestBook book({ev::Open(), ev::Rate("2021-01-01", 0.03), Participating("1000"),
                       ev::Bond("FVOCI", "1000", "'face':'1100','maturity':'2022-01-01'")});
  EXPECT_NEAR(ExpectedPayout(book), 1000 * 1.10 * 1.03, 1e-8);
}

TEST(Pool, InvestsExpectedPremiumsWithoutCountingThemAsReturn) {
  const TestBook book({ev::Open(), ev::Rate("2021-01-01", 0.03), Participating("1000,900"),
                       ev::Bond("FVOCI", "1000", "'face':'1210','maturity':'2023-01-01'")});
  // In year two 1,100 earns 10% and the new 900 earns 3%, and the account holds just those.
  EXPECT_NEAR(ExpectedPayout(book), 1210 + 900 * 1.03, 1e-8);
}

TEST(Pool, EarnsTheForwardRatesWhileItIsEmpty) {
  const TestBook book({ev::Open(), ev::Rate("2021-01-01", 0.03), Participating("1000"),
                       ev::Premium("p", "2021-01-01", "1000"), ev::Rate("2021-07-01", 0.07),
                       ev::Close("2021-12-31")});
  EXPECT_NEAR(std::stod(book.Group("2021-12-31").account_balance()), 1000 * std::sqrt(1.03 * 1.07),
              kHalfCent);
}

}  // namespace
}  // namespace accrete
