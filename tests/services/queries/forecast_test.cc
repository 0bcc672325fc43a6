// Forecasts, against workings by hand and against a copy that is sent their events.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/events.h"
#include "tests/support/random_book.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::Contains;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

v1::GetForecastResponse Forecasting(const TestBook& book, const std::string& until,
                                    const std::string& more = "") {
  return book.Ask<v1::GetForecastRequest>("{'until':'" + until + "'" + more + "}");
}

// In cents, for each period.
std::vector<int64_t> LineOf(const google::protobuf::RepeatedPtrField<v1::Statement>& statements,
                            const std::string& key) {
  std::vector<int64_t> amounts;
  for (const v1::Statement& statement : statements) {
    for (const v1::Statement::Line& line : statement.lines()) {
      if (line.key() == key)
        std::ranges::transform(line.amounts(), std::back_inserter(amounts), Cents);
    }
  }
  return amounts;
}

// Three years, each with a premium of 100 at its start and a claim of 70 at its end.
std::string ThreeYears(const std::string& method = "CURRENT") {
  return ev::Group(fmt::format("'coverage_end':'2023-12-31','estimates':[{},{},{}]",
                               ev::Flows("PREMIUM", "2021-01-01", "100,100,100"),
                               ev::Flows("CLAIM", kYear1, "70,70,70"),
                               ev::Flows("COVERAGE_UNITS", kYear1, "1,1,1")),
                   method);
}

TestBook AfterAYear(double rate = 0) {
  return At(rate, {ThreeYears(), ev::Premium("p", "2021-01-01", "100"),
                   ev::On(kYear1, "benefit_paid", "'amount':'70'"), ev::Close(kYear1)});
}

std::string Sloping() {
  return ev::Event("slope", kYear1,
                   "'curve_published':{'curve':'market','points':[{'years':1,'rate':0.01},{'years':"
                   "2,'rate':0.02},{'years':3,'rate':0.03}]}");
}

TEST(Forecast, ExpectedCashHappensOnceWhetherOrNotTheBookHasSomeOfIt) {
  TestBook book = AfterAYear();
  for (int round = 0; round < 2; ++round) {
    const auto forecast = Forecasting(book, kYear3);
    EXPECT_THAT(forecast.statements(0).columns(), ElementsAre(kYear2, kYear3));
    EXPECT_THAT(LineOf(forecast.statements(), "insurance_revenue"), ElementsAre(10'000, 10'000));
    EXPECT_THAT(LineOf(forecast.statements(), "profit"), ElementsAre(3'000, 3'000));
    EXPECT_THAT(LineOf(forecast.statements(), "cash"), ElementsAre(6'000, 9'000));
    book.Send({ev::Premium("part", "2022-01-20", "60")});
  }
  EXPECT_THAT(
      LineOf(Forecasting(book, "2022-09-30", ",'length':'LENGTH_QUARTER'").statements(), "cash"),
      ElementsAre(13'000, 13'000, 13'000));
  EXPECT_THAT(LineOf(Forecasting(At(0, {ThreeYears()}), kYear3).statements(), "profit"),
              ElementsAre(3'000, 3'000, 3'000));
}

TEST(Forecast, CashFollowsEstimatesThatAreUpdatedWithinAPeriod) {
  TestBook book = AfterAYear();
  book.Send({ev::On(
      "2022-01-15", "estimates_updated",
      "'cause':'NON_FINANCIAL','estimates':[" + ev::Flows("CLAIM", kYear2, "50,50") + "]")});
  // 30 so far, and then 100 less 50 in each year.
  EXPECT_THAT(LineOf(Forecasting(book, kYear3).statements(), "cash"), ElementsAre(8'000, 13'000));
}

TEST(Forecast, ForwardRatesComeTrueAndThePoolReinvestsAtThem) {
  // 1,000 falls due after a year, and then earns 1.02^2 / 1.01 and 1.03^3 / 1.02^2.
  const TestBook book =
      At(0, {ev::Bond("AMORTISED_COST", "1000", "'face':'1000','maturity':'2022-12-31'"), Sloping(),
             ev::Close(kYear1)});
  EXPECT_THAT(LineOf(Forecasting(book, "2024-12-31").statements(), "investments"),
              ElementsAre(100'000, 103'010, 108'191));
  // With a strategy it earns the two years' forward rate of 4.015%, and 1% more.
  const std::string strategy = Supposing(
      {ev::Event("plan", kYear1, "'pool_strategy_set':{'pool':'p','term_years':2,'spread':0.01}")});
  EXPECT_THAT(LineOf(Forecasting(book, "2024-12-31", strategy).statements(), "investments"),
              ElementsAre(100'000, 105'015, 110'281));

  // So a liability that is locked on that curve never has any OCI.
  const TestBook locked =
      At(0, {Sloping(),
             ev::Of("g", kYear1, "group_recognised",
                    "'curve':'market','coverage_end':'2025-12-31','policy':{'finance_method':'"
                    "LOCKED_IN'},'estimates':[" +
                        ev::Flows("CLAIM", "2022-06-15", "900,800,700,600") + "]"),
             ev::Close(kYear1)});
  EXPECT_THAT(
      LineOf(Forecasting(locked, "2025-12-31", ",'length':'LENGTH_QUARTER'").statements(), "oci"),
      Each(0));
}

TEST(Forecast, AnAccountIsCreditedWhatItsPoolEarnsAndIsPaidOut) {
  const TestBook book =
      At(0.1, {ev::Group("'pool':'p','coverage_end':'2024-01-01','estimates':[" +
                         ev::Flows("PREMIUM", "2021-01-01", "1000,1000") +
                         "],'account':{'participation':0.5}"),
               ev::Premium("p", "2021-01-01", "1000"),
               ev::Bond("AMORTISED_COST", "1000", "'face':'1210','maturity':'2022-12-31'"),
               ev::Close(kYear1)});
  const auto forecast = Forecasting(book, "2024-01-01", ",'show_events':true");
  EXPECT_THAT(LineOf(forecast.statements(), "interest_income"), ElementsAre(21'000, 23'100, 0));
  EXPECT_THAT(LineOf(forecast.statements(), "finance_catch_up"), Each(0));
  // 1,000 * 1.05^3 + 1,000 * 1.05^2, to the nearest cent.
  int64_t paid = 0;
  for (const v1::Event& event : forecast.events())
    paid += event.has_benefit_paid() ? Cents(event.benefit_paid().amount()) : 0;
  EXPECT_LE(std::abs(10 * paid - 2'260'125), 5);
  EXPECT_EQ(LineOf(forecast.statements(), "liabilities").back(), 0);
}

TEST(Forecast, ItTakesShocksNewBusinessAndMethods) {
  const TestBook book = AfterAYear();
  // Claims of 77 leave 46 for two years.
  const auto shocked = Forecasting(book, kYear3, ",'shocks':[{'name':'claims+10%'}]");
  EXPECT_THAT(LineOf(shocked.statements(), "profit"), ElementsAre(2'300, 2'300));
  EXPECT_THAT(Forecasting(book, kYear3, ",'shocks':[{'name':'lapses+10%'}]").notes(),
              Contains(HasSubstr("cannot reach")));

  const std::string planned =
      Supposing({ev::Of("new", "2023-01-01", "group_recognised",
                        "'curve':'market','coverage_end':'2023-12-31','estimates':[" +
                            ev::Flows("PREMIUM", "2023-01-01", "50") + "," +
                            ev::Flows("CLAIM", kYear3, "45") + "]")});
  EXPECT_THAT(LineOf(Forecasting(book, kYear3, planned).statements(), "profit"),
              ElementsAre(3'000, 3'500));

  // After a rise to 10%, 70 / 1.1 - 100 is carried for the -30 of the locked curve.
  const auto methods = Forecasting(book, kYear3,
                                   ",'shocks':[{'name':'rates+1000bp'}],'treatments':[{'method':'"
                                   "CURRENT'},{'method':'LOCKED_IN'}]");
  EXPECT_THAT(LineOf(methods.alternatives(0).statements(), "profit"), ElementsAre(3'636, 2'364));
  EXPECT_THAT(LineOf(methods.alternatives(1).statements(), "profit"), ElementsAre(3'000, 3'000));
  EXPECT_THAT(LineOf(methods.alternatives(1).statements(), "oci"), ElementsAre(636, -636));
}

TEST(Forecast, ItStatesItsLimits) {
  const TestBook book = AfterAYear();
  const auto why = [&](const std::string& fields) {
    return book.RefusalOf<v1::GetForecastRequest>("{" + fields + "}");
  };
  EXPECT_THAT(why(""), HasSubstr("give until"));
  EXPECT_THAT(why("'until':'2021-12-31'"), HasSubstr("starts after the close of 2021-12-31"));
  EXPECT_THAT(why("'until':'2062-01-31','length':'LENGTH_MONTH'"), HasSubstr("481 periods"));
}

TEST(Forecast, OnRandomBooksACopyThatIsSentTheEventsReportsTheSameAndAllRunsOff) {
  for (int seed = 0; seed < Rounds(32); ++seed) {
    SCOPED_TRACE(seed);
    TestBook book(Through(AnyRandomBook(seed), seed % 3 == 0 ? "2022-05-20" : kYear1));
    // Its latest close is then at most a year before its last event.
    if (seed % 3 == 0) book.Send({ev::Close("2021-07-15")});
    const std::string length =
        seed % 7 == 0 ? "'length':'LENGTH_QUARTER'" : "'length':'LENGTH_YEAR'";
    const std::string shocks =
        seed % 5 == 0 ? ",'shocks':[{'name':'rates-50bp'},{'name':'claims+5%'}]" : "";
    const auto forecast =
        Forecasting(book, "2032-12-31", fmt::format(",'show_events':true,{}{}", length, shocks));
    const auto pending = book.Pending();
    book.Send(AsLines(forecast.events()));
    ASSERT_EQ(book.Pending(), pending);
    const auto report = book.Ask<v1::GetReportRequest>(
        "{'without_checks':true,'periods':{'from':'" + forecast.from() + "'," + length + "}}");
    for (int i = 0; i < report.statements_size(); ++i)
      ASSERT_EQ(ToJson(forecast.statements(i)), ToJson(report.statements(i)));

    BalanceMap left = book.Balances("", ",'by':['DIMENSION_GROUP']");
    // What groups bear for others is owed to future policyholders.
    std::erase_if(left, [](const auto& item) {
      const std::string& key = item.first;
      return !(key.starts_with("liability:l") || key.starts_with("asset:reinsurance") ||
               key.starts_with("oci:insurance")) ||
             key.starts_with("liability:lrc:shared");
    });
    // Under CURRENT_PERIOD_BOOK_YIELD, OCI matches that of the items, which may outlast the cover.
    left.erase("oci:insurance linked");
    EXPECT_THAT(left, IsEmpty());
  }
}

}  // namespace
}  // namespace accrete
