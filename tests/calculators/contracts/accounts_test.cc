// Universal life, index-linked accounts and scenarios. Each expected value is worked out beside it.
#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/events.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using ev::Close;
using ev::On;
using std::pow;
using testing::HasSubstr;

TestBook Saving(const std::string& account, const TextLines& more,
                const std::string& method = "CURRENT") {
  TestBook book = At(0.05, {ev::Group("'pool':'p','coverage_end':'2023-01-01','estimates':[" +
                                          ev::Flows("PREMIUM", "2021-01-01", "10000") +
                                          "],'account':{" + account + "}",
                                      method),
                            ev::Premium("1", "2021-01-01", "10000")});
  book.Send(more);
  return book;
}

std::string Life(const std::string& benefit) {
  return "'guarantee':0.03,'universal_life':{'death_benefit':'" + benefit +
         "','decrements':{'sum_assured':50000,'mortality':[0.002,0.003],'lapses':[0.05]},'cost_of_"
         "insurance':[0.004],'premium_charge':0.02,'annual_charge':0.01,'annual_fee':24,'maturity_"
         "bonus':0.015}";
}

// A month-by-month table of that account, valued at 5%.
double LifeValue(bool increasing) {
  double balance = 9800;
  double in_force = 1;
  double value = 0;
  for (int month = 1; month <= 24; ++month) {
    balance *= pow(1.03, 1.0 / 12);
    const auto at_risk = [&] { return 50000 * in_force - (increasing ? 0 : balance); };
    balance -= (0.01 * balance + 24 * in_force + 0.004 * at_risk()) / 12;
    const double dying = 1 - pow(month <= 12 ? 0.998 : 0.997, 1.0 / 12);
    const double staying = (1 - dying) * pow(0.95, 1.0 / 12);
    value += (dying * at_risk() + (1 - staying) * balance) / pow(1.05, month / 12.0);
    balance *= staying;
    in_force *= staying;
  }
  return value + 1.015 * balance / pow(1.05, 2);
}

TEST(UniversalLife, IsWorthItsDeathsLapsesAndMaturities) {
  EXPECT_NEAR(Csm(Saving(Life("LEVEL"), {}), "2021-01-01"), 10000 - LifeValue(false), kCent);
  EXPECT_NEAR(Csm(Saving(Life("INCREASING"), {}), "2021-01-01"), 10000 - LifeValue(true), kCent);
}

TEST(UniversalLife, ASmallerSumAssuredIsAChangeForFutureService) {
  const std::string terms =
      "'guarantee':0.05,'universal_life':{'death_benefit':'INCREASING','decrements':{'sum_assured':"
      "50000,'mortality':[0],'lapses':[0]},'cost_of_insurance':[0.012]}";
  const TestBook book = Saving(terms, {On(kYear1, "estimates_updated",
                                          "'cause':'NON_FINANCIAL','decrements':{'sum_assured':"
                                          "20000,'mortality':[0],'lapses':[0]}"),
                                       Close(kYear1)});
  double annuity = 0;
  for (int month = 1; month <= 12; ++month) annuity += pow(1.05, -month / 12.0);
  // The charge is 50 a month in the first year, and 30 less in the second.
  EXPECT_NEAR(std::stod(book.Group(kYear1).account_balance()), 1.05 * (10000 - 50 * annuity),
              kCent);
  EXPECT_NEAR(book.Sum("liability:lrc:csm", kYear1, ",'filter':{'step':'csm_adjustment'}"),
              30 * annuity, kCent);
}

std::string Level(const std::string& date, const std::string& level) {
  return ev::Event("level" + date, date,
                   "'index_published':{'index':'stocks','level':" + level + "}");
}

constexpr const char* kLinked = "'index':'stocks','participation':0.8,'guarantee':0,'cap':0.1";

TEST(IndexLinked, CreditsItsShareOfTheIndexBetweenFloorAndCap) {
  for (const auto& [level, rate] :
       std::map<std::string, double>{{"90", 0}, {"110", 0.08}, {"150", 0.1}}) {
    const TestBook book =
        Saving(kLinked, {Level("2021-01-01", "100"), Level(kYear1, level), Close(kYear1)});
    EXPECT_NEAR(std::stod(book.Group(kYear1).account_balance()), 10000 * (1 + rate), kCent);
    // The second year is expected to credit 80% of the forward rate.
    EXPECT_NEAR(book.Sum("liability:lrc:cash_flows", kYear1), -10000 * (1 + rate) * 1.04 / 1.05,
                kCent);
  }
}

TEST(IndexLinked, WaitsForAMissingLevelAndHasNoBookYield) {
  TestBook book = Saving(kLinked, {Level("2021-01-01", "100"), Close(kYear1)});
  EXPECT_THAT(book.Pending()["close-2021-12-31"], HasSubstr("stocks"));
  book.Send({Level(kYear1, "110")});
  EXPECT_THAT(book.Pending(), testing::IsEmpty());
  EXPECT_THAT([] { Saving(kLinked, {}, "BOOK_YIELD"); },
              testing::ThrowsMessage<BadInput>(HasSubstr("not held")));
}

TEST(Scenarios, ValueAGuaranteeThatTheMeanReturnNeverReaches) {
  const std::string terms =
      "'participation':1,'guarantee':0.02,'scenarios':[{'probability':0.5,'returns':[0.07]},{'"
      "probability':0.5,'returns':[-0.02]}]";
  const TestBook book = Saving(
      terms,
      {On(kYear1, "scenarios_updated",
          "'scenarios':[{'probability':0.25,'returns':[0.09]},{'probability':0.75,'returns':[0]}]"),
       Close(kYear1)});
  EXPECT_NEAR(Csm(book, "2021-01-01"), 10000 - 5000 * (pow(1.07, 2) + pow(1.02, 2)) / pow(1.05, 2),
              kCent);
  // The empty pool earned the market's 5% in the first year. The update is financial.
  EXPECT_NEAR(book.Sum("liability:lrc:cash_flows", kYear1),
              -10500 * (0.25 * 1.09 + 0.75 * 1.02) / 1.05, kCent);
  EXPECT_EQ(book.Sum("liability:lrc:csm", kYear1, ",'filter':{'step':'csm_adjustment'}"), 0);
}

TEST(Scenarios, MayHaveACurveOfTheirOwnAndMustAddUpToOne) {
  const TestBook book = Saving(
      "'participation':1,'guarantee':0.02,'scenarios':[{'probability':0.5,'returns':[0.08],'curve':"
      "'high'},{'probability':0.5,'returns':[0]}]",
      {ev::Event("high", "2021-01-01",
                 "'curve_published':{'curve':'high','points':[{'years':1,'rate':0.08}]}")});
  EXPECT_NEAR(Csm(book, "2021-01-01"), 5000 - 5000 * pow(1.02 / 1.05, 2), kCent);
  EXPECT_THAT(
      [] { Saving("'participation':1,'scenarios':[{'probability':0.9,'returns':[0]}]", {}); },
      testing::ThrowsMessage<BadInput>(HasSubstr("add up to 0.9")));
}

}  // namespace
}  // namespace accrete
