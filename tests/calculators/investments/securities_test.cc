// One price for all lots of a security, and sales that take from them.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "services/audit/verify.h"
#include "tests/support/events.h"
#include "tests/support/monthly_book.h"
#include "tests/support/random_book.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pair;

std::string Shares(const std::string& lot, const std::string& date, int units, int cost,
                   const std::string& pool = "p") {
  return ev::Event(lot, date,
                   fmt::format("'asset_bought':{{'pool':'{}','lot':'{}','security':'S','"
                               "classification':'FVOCI','cost':'{}','equity':{{'units':{}}}}}",
                               pool, lot, cost, units));
}

// 6% on 30 June and 31 December, until the end of 2025.
std::string Note(const std::string& lot, const std::string& date, int face,
                 const std::string& kind = "FVPL", const std::string& more = "") {
  return ev::Event(
      lot, date,
      fmt::format("'asset_bought':{{'pool':'p','lot':'{}','security':'S','classification':'{}','"
                  "cost':'{}','bond':{{'face':'{}','curve':'market','maturity':'2025-12-31','"
                  "coupon':0.06,'coupons_per_year':2{}}}}}",
                  lot, kind, face, face, more));
}

std::string OfSecurity(const std::string& date, const std::string& kind,
                       const std::string& fields) {
  return ev::Event(kind + date, date, "'security_" + kind + "':{'security':'S'," + fields + "}");
}

double Carried(const TestBook& book, const std::string& lot, const std::string& as_of) {
  return book.Sum("asset:investments", as_of, ",'filter':{'lot':'" + lot + "'}");
}

TEST(Securities, ACleanPriceGainsTheAccruedInterestAndADirtyOneDoesNot) {
  const TextLines lots = {Note("a", "2021-01-01", 10'000), Note("b", "2021-02-01", 5'000),
                          ev::Close("2021-09-30")};
  TestBook clean = At(0.05, lots);
  clean.Send({OfSecurity("2021-09-30", "priced", "'clean_price':101")});
  // 92 of the period's 184 days have passed, which is half of a coupon of 3.
  EXPECT_EQ(Carried(clean, "a", "2021-09-30"), 10'250);
  EXPECT_EQ(Carried(clean, "b", "2021-09-30"), 5'125);
  TestBook dirty = At(0.05, lots);
  dirty.Send({OfSecurity("2021-09-30", "priced", "'dirty_price':101"),
              ev::OfLot("2021-09-30", "asset_priced", "'value':'4900'")});
  EXPECT_EQ(Carried(dirty, "a", "2021-09-30"), 10'100);
  EXPECT_EQ(Carried(dirty, "b", "2021-09-30"), 4'900);
}

TEST(Securities, ExCouponTheEarlierHolderStillHasItAndTheBuyerOwesInterest) {
  const std::string ex = ",'ex_coupon_days':7";
  // 5 of the period's 181 days are left.
  const double rest = 300.0 * 5 / 181;
  for (const std::string& price :
       {std::string("'clean_price':100"), fmt::format("'dirty_price':{}", 100 - rest / 100)}) {
    const TestBook book =
        At(0.05, {Note("a", "2021-01-01", 10'000, "FVPL", ex),
                  Note("b", "2021-06-24", 10'000, "FVPL", ex),
                  OfSecurity("2021-06-25", "priced", price), ev::Close("2021-06-25")});
    EXPECT_NEAR(Carried(book, "a", "2021-06-25"), 10'300 - rest, kCent);
    EXPECT_NEAR(Carried(book, "b", "2021-06-25"), 10'000 - rest, kCent);
  }
}

TEST(Securities, APriceIsForWhatIsOutstandingAndForTheUnitsAfterASplit) {
  const TestBook bond =
      At(0.05, {ev::Event("b", "2021-01-01",
                          "'asset_bought':{'pool':'p','lot':'b','security':'S','classification':'"
                          "FVPL','cost':'1000','bond':{'face':'1000','curve':'market','schedule':["
                          "{'date':'2021-12-31','interest':'50','principal':'400'},{'date':'2022-"
                          "12-31','interest':'30','principal':'600'}]}}"),
                OfSecurity("2021-06-30", "priced", "'clean_price':99"),
                OfSecurity(kYear1, "priced", "'clean_price':98"), ev::Close(kYear1)});
  EXPECT_EQ(Carried(bond, "b", kYear1), 588);
  EXPECT_THAT(bond.Pending(),
              ElementsAre(Pair("priced2021-06-30", HasSubstr("buy it with issued_on"))));

  const TestBook shares =
      At(0.05,
         {Shares("b", "2021-01-01", 10, 100), ev::OfLot("2021-03-01", "asset_split", "'units':40"),
          OfSecurity("2021-06-30", "sold", "'units':10,'proceeds':'30'"),
          OfSecurity(kYear1, "priced", "'unit_price':3.5"), ev::Close(kYear1)});
  EXPECT_EQ(Carried(shares, "b", kYear1), 105);
}

TEST(Securities, ASaleTakesTheOldestLotsFirstOrTheSameShareOfEach) {
  const auto gains = [](const std::string& method) {
    // At amortised cost, and at par on a coupon date, so each gain is 2% of the face that is sold.
    const TestBook book =
        At(0.05, {Note("z", "2020-12-31", 6'000, "AMORTISED_COST"),
                  Note("a", "2021-06-30", 4'000, "AMORTISED_COST"),
                  OfSecurity(kYear1, "sold", "'face':'7000','proceeds':'7140'" + method)});
    return book.Balances(kYear1,
                         ",'by':['DIMENSION_LOT'],'filter':{'account':'pnl:investment:realised'}");
  };
  EXPECT_THAT(gains(""), ElementsAre(Pair("pnl:investment:realised a", -2'000),
                                     Pair("pnl:investment:realised z", -12'000)));
  EXPECT_THAT(gains(",'method':'PRO_RATA'"),
              ElementsAre(Pair("pnl:investment:realised a", -5'600),
                          Pair("pnl:investment:realised z", -8'400)));
}

TEST(Securities, ASaleThatCannotApplyWaitsAndSaysWhy) {
  const auto why = [](const TextLines& lots, const std::string& fields) {
    TestBook book = At(0.05, lots);
    book.Send({OfSecurity(kYear1, "sold", fields + ",'proceeds':'50'")});
    return book.Pending()["sold2021-12-31"];
  };
  const TextLines two = {Shares("a", "2021-01-01", 10, 100),
                         Shares("b", "2021-01-01", 10, 100, "q")};
  EXPECT_THAT(why({}, "'units':5"), HasSubstr("no lot of it is held"));
  EXPECT_THAT(why(two, "'units':5"), HasSubstr("the pools p and q both hold it"));
  EXPECT_THAT(why(two, "'units':15,'pool':'q'"), HasSubstr("1.5 times what is held"));
  EXPECT_THAT(why(two, "'face':'5','pool':'q'"), HasSubstr("sold by its units"));
  EXPECT_THAT(why(two, "'units':5,'pool':'q'"), IsEmpty());
}

TEST(Securities, TheirPricesKeepSharesFromGoingStaleAndAFractionIsNamed) {
  const auto findings = [](const TextLines& lines) { return OpenIn(At(0.05, lines)); };
  const TextLines held = {Shares("b", "2021-01-01", 10, 100), ev::Close(kYear1)};
  EXPECT_THAT(findings(held), testing::Contains("stale_data lot b"));
  EXPECT_THAT(findings(Then(held, {OfSecurity(kYear1, "priced", "'unit_price':11")})), IsEmpty());
  EXPECT_THAT(findings(Then(held, {OfSecurity("2021-06-30", "sold", "'proceeds':'900'")})),
              IsEmpty());
  EXPECT_THAT(findings({Note("b", "2021-01-01", 100),
                        OfSecurity("2021-02-01", "priced", "'clean_price':0.985")}),
              ElementsAre("price_scale security S"));
}

TextLines RandomTrades(Dice& dice) {
  const bool bonds = dice.OneIn(2);
  const std::string quantity = bonds ? "'face':'{}00'" : "'units':{}";
  TextLines lines = {ev::Open(), ev::Rate("2021-01-01", 0.05),
                     ev::Group("'pool':'p','coverage_end':'2024-12-31','estimates':[" +
                               ev::Flows("PREMIUM", "2021-01-01", "1000") +
                               "],'account':{'participation':0.9,'basis':'FAIR_VALUE'}")};
  for (int month = 0; month < 18; ++month) {
    const Date end = Date(2021, 1, 31).PlusMonths(month);
    const auto day = [&] { return end.PlusDays(-dice.Between(0, 2) * 10).ToString(); };
    const std::string lot = fmt::format("l{}", month);
    const int size = dice.Between(5, 20);
    if (!dice.OneIn(3))
      lines.push_back(bonds ? Note(lot, day(), 100 * size,
                                   dice.Pick<std::string>({"FVPL", "FVOCI", "AMORTISED_COST"}))
                            : Shares(lot, day(), size, 100 * size));
    if (!dice.OneIn(3))
      lines.push_back(OfSecurity(
          day(), "priced",
          fmt::format("'{}_price':{}", bonds ? "clean" : "unit", dice.Between(90, 110))));
    const std::string sold =
        fmt::format(fmt::runtime(quantity + ",'proceeds':'{}'"), size, 101 * size);
    if (dice.OneIn(3))
      lines.push_back(
          OfSecurity(day(), "sold", sold + (dice.OneIn(2) ? ",'method':'PRO_RATA'" : "")));
    if (dice.OneIn(4))
      lines.push_back(
          ev::Event("own-" + lot, day(),
                    fmt::format("'asset_sold':{{'lot':'l{}',{}}}", dice.Between(0, month), sold)));
    if (dice.OneIn(3)) lines.push_back(ev::Rate(day(), dice.Real(0.02, 0.06)));
    if (dice.OneIn(8))
      lines.push_back(ev::Reverse("undo-" + lot, fmt::format("l{}", dice.Between(0, month))));
    if (month % 3 == 2) lines.push_back(ev::Close(end.ToString()));
  }
  return lines;
}

TEST(Securities, TheOrderOfArrivalDoesNotMatterAndTheJournalVerifies) {
  for (int seed = 0; seed < Rounds(60); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const TextLines lines = RandomTrades(dice);
    const TestBook at_once(lines);
    TestBook punctual;
    for (const std::string& line : lines) punctual.Send({line});
    TestBook late;
    for (const TextLines& batch : Scramble(lines, dice)) late.Send(batch);
    for (const TestBook* book : {&punctual, &late}) {
      ASSERT_EQ(book->ByDay(), at_once.ByDay());
      ASSERT_EQ(book->Pending(), at_once.Pending());
    }
    if (seed % 10 == 0) Verify(late.store(), {}, {}, NoProgress);
  }
}

TEST(Securities, APriceThatMissesItsLotsByASlipIsWarnedOf) {
  TestBook book = At(0, {ev::Event("buy", "2021-01-01",
                                   "'asset_bought':{'pool':'p','lot':'l','security':'XS1234','"
                                   "classification':'FVPL','cost':'90','equity':{'units':9}}")});
  const auto found_after = [&](const std::string& name) {
    book.Send({ev::Event(name, "2021-01-02",
                         "'security_priced':{'security':'" + name + "','unit_price':11}")});
    return ToJson(book.Ask<v1::ListChecksRequest>("{}"));
  };
  EXPECT_THAT(found_after("XS1235"), testing::Not(testing::HasSubstr("name_slip")));
  EXPECT_THAT(found_after("xs1234"), testing::HasSubstr("name_slip"));
}

}  // namespace
}  // namespace accrete
