// Each lot at the end of a day.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/events.h"
#include "tests/support/random_book.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::Contains;
using testing::HasSubstr;

v1::ListHoldingsResponse HoldingsOn(const TestBook& book, const std::string& as_of,
                                    const std::string& more = "") {
  return book.Ask<v1::ListHoldingsRequest>("{'as_of':'" + as_of + "'" + more + "}");
}

TEST(Holdings, ABondShowsWhatIsWorkedOutByHand) {
  // Bought at par at the end of 2020, and paying 5% at each year's end.
  TestBook book({ev::Open(), ev::Rate("2020-12-31", 0.05),
                 ev::Event("b", "2020-12-31",
                           "'asset_bought':{'pool':'p','lot':'b','security':'S','labels':{'rating':"
                           "'AA'},'classification':'FVOCI','cost':'1000',"
                           "'bond':{'face':'1000','curve':'market','maturity':'2023-12-31','coupon'"
                           ":0.05,'coupons_per_year':1}}"),
                 ev::OfLot(kYear1, "asset_sold", "'face':'400','proceeds':'400'"),
                 ev::OfLot("2022-06-15", "asset_priced", "'value':'590'"),
                 ev::OfLot("2022-06-30", "asset_priced", "'value':'600'"),
                 ev::OfLot("2022-06-30", "credit_loss_assessed", "'stage':1,'allowance':'4'"),
                 ev::Close("2022-06-30")});
  const v1::Holding lot = HoldingsOn(book, "").holdings(0);
  EXPECT_EQ(fmt::format("{} {} {} {} {}", lot.security(), lot.classification(), lot.face(),
                        lot.cost(), lot.labels().at("rating")),
            "S FVOCI 600.00 600.00 AA");
  // 600 * 1.05^0.5, and 30 * 181 / 365.
  EXPECT_EQ(lot.amortised_cost(), "614.82");
  EXPECT_EQ(lot.accrued_interest(), "14.88");
  EXPECT_EQ(fmt::format("{} {} {} {} {}", lot.allowance(), lot.fair_value(), lot.carrying_amount(),
                        lot.unrealised_gain(), lot.priced_on()),
            "4.00 600.00 600.00 -10.82 2022-06-30");
  EXPECT_NEAR(lot.yield(), 0.05, 1e-12);
  EXPECT_THAT(HoldingsOn(book, "2022-06-15").notes(), Contains(HasSubstr("has no close")));
  EXPECT_EQ(HoldingsOn(book, "2022-06-15", ",'provisional':true").carrying_amount(), "590.00");

  book.Send({ev::Lock("lock", "2022-06-30")});
  book.Send({ev::Event("late", "2022-06-30", "'asset_priced':{'lot':'b','value':'500'}")});
  EXPECT_EQ(ToJson(HoldingsOn(book, "").holdings(0)), ToJson(lot));
}

TEST(Holdings, WhatIsNotKnownIsEmpty) {
  const TestBook book =
      At(0.05, {ev::Event("b", "2021-01-01",
                          "'asset_bought':{'pool':'p','lot':'b','classification':'AMORTISED_COST','"
                          "cost':'100','bond':{'face':'121','maturity':'2023-01-01'}}"),
                ev::Close(kYear1)});
  const v1::Holding lot = HoldingsOn(book, kYear1).holdings(0);
  EXPECT_EQ(lot.carrying_amount(), "110.00");
  EXPECT_EQ(lot.fair_value() + lot.unrealised_gain() + lot.priced_on(), "");
}

TEST(Holdings, OnRandomBooksTheyTieToTheLedgerAndEachLotToItsOwnValues) {
  int lots = 0;
  for (int seed = 0; seed < Rounds(24); ++seed) {
    SCOPED_TRACE(seed);
    TestBook book(AnyRandomBook(seed));
    book.Send({ev::Close(kYear1), ev::Close(kYear3), ev::Rate("2030-01-01", 0.01)});
    book.Send({ev::Rate("2031-01-01", 0.01)});
    for (const char* day : {kYear1, kYear3}) {
      const auto holdings = HoldingsOn(book, day);
      int64_t sum = 0;
      for (const v1::Holding& lot : holdings.holdings()) {
        sum += Cents(lot.carrying_amount());
        if (lot.lot().empty() || lot.face() == "0.00" || lot.fair_value().empty()) continue;
        ++lots;
        const bool at_fair_value = lot.classification().starts_with("FV");
        const int64_t kept =
            std::llround(100 * book.Sum("asset:investments:coupons_receivable", day,
                                        ",'filter':{'lot':'" + lot.lot() + "'}"));
        EXPECT_EQ(Cents(lot.carrying_amount()) - kept,
                  Cents(lot.fair_value()) - (at_fair_value ? 0 : Cents(lot.unrealised_gain())))
            << ToJson(lot);
      }
      EXPECT_EQ(sum, std::llround(100 * book.Sum("asset:investments", day)));
      auto earlier = HoldingsOn(book, day, ",'knowledge':{'commit':2}");
      *earlier.mutable_basis() = holdings.basis();
      EXPECT_EQ(ToJson(earlier), ToJson(holdings));
    }
  }
  EXPECT_GT(lots, 0);
}

}  // namespace
}  // namespace accrete
