// The analysis of change, against workings by hand and against the ledger.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <array>

#include "tests/support/events.h"
#include "tests/support/random_book.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::Each;
using testing::ElementsAre;

// In cents: future cash flows, risk adjustment, CSM, loss component, profit and OCI.
using Moves = std::array<int64_t, 6>;

// By step, or by reason.
std::map<std::string, Moves> Analysed(const TestBook& book, const std::string& from,
                                      const std::string& as_of, const std::string& more = "") {
  std::map<std::string, Moves> rows;
  const auto analysis = book.Ask<v1::GetAnalysisRequest>(
      fmt::format("{{'from':'{}','as_of':'{}'{}}}", from, as_of, more));
  for (const auto& row : analysis.rows()) {
    rows[row.reason().empty() ? row.step() : row.reason()] = {
        Cents(row.future_cash_flows()), Cents(row.risk_adjustment()), Cents(row.csm()),
        Cents(row.loss_component()),    Cents(row.profit()),          Cents(row.oci())};
  }
  return rows;
}

// Premiums of 500 at the start of two years, and claims of 400 at their ends.
std::string TwoYears(const std::string& more = "", const std::string& method = "CURRENT") {
  return ev::Group(fmt::format("'coverage_end':'2022-12-31','estimates':[{},{},{},{}]{}",
                               ev::Flows("PREMIUM", "2021-01-01", "500,500"),
                               ev::Flows("CLAIM", kYear1, "400,400"),
                               ev::Flows("RISK_ADJUSTMENT", kYear1, "10,10"),
                               ev::Flows("COVERAGE_UNITS", kYear1, "1,1"), more),
                   method);
}

std::string Review(const std::string& reason, const std::string& kind, const std::string& amount,
                   const std::string& more = "", const std::string& cause = "NON_FINANCIAL") {
  return ev::Event(
      reason, kYear1,
      fmt::format(
          "'estimates_updated':{{'group':'g','cause':'{}','reason':'{}','estimates':[{}]{}}}",
          cause, reason, ev::Flows(kind, kYear2, amount), more));
}

TEST(Analysis, AYearByHand) {
  const TestBook book = At(
      0.1, {TwoYears(), ev::Premium("p", "2021-01-01", "490"),
            ev::On(kYear1, "benefit_paid", "'amount':'380'"), Review("mortality", "CLAIM", "422"),
            Review("lapse", "RISK_ADJUSTMENT", "7"), ev::Close(kYear1)});
  auto rows = Analysed(book, "2021-01-01", kYear1);
  // -500 - 500 / 1.1 + 400 / 1.1 + 400 / 1.21 is -260.33.
  EXPECT_THAT(rows["new_business"], ElementsAre(-26'033, 2'000, 24'033, 0, 0, 0));
  // 10% of the 239.67 that the first premium leaves, and of the CSM.
  EXPECT_THAT(rows["interest"], ElementsAre(2'397, 0, 2'403, 0, -4'800, 0));
  EXPECT_THAT(rows["expected_cash"], ElementsAre(10'000, 0, 0, 0, 0, 0));
  EXPECT_THAT(rows["experience"], ElementsAre(0, 0, -1'000, 0, 2'000, 0));
  EXPECT_THAT(rows["mortality"], ElementsAre(2'000, 0, -2'000, 0, 0, 0));
  EXPECT_THAT(rows["lapse"], ElementsAre(0, -300, 300, 0, 0, 0));
  // Half of 264.36 - 10 - 20 + 3.
  EXPECT_THAT(rows["release"], ElementsAre(0, -1'000, -11'868, 0, 12'868, 0));
  for (const char* step : {"opening", "crediting", "rates", "currency"})
    EXPECT_THAT(rows.at(step), Each(0)) << step;
  EXPECT_THAT(rows["closing"], ElementsAre(-11'636, 700, 11'868, 0, 10'068, 0));
}

TEST(Analysis, TheOrderDecidesWhichUpdateStandsAndWhichMakesTheLoss) {
  // The CSM is 180. Claims rise by 150 and then by 100 more, or by 250 and then fall by 100.
  const auto rows = [](const std::string& mortality, const std::string& model) {
    TestBook book = At(0, {TwoYears(), ev::Premium("p", "2021-01-01", "500"),
                           Review("model change", "CLAIM", "650", model)});
    book.Send({Review("mortality", "CLAIM", "550", mortality), ev::Close(kYear1)});
    // A later close starts from the updates that still stand.
    book.Send({ev::Close("2022-01-31")});
    book.Send({ev::Close("2022-02-28")});
    EXPECT_THAT(Analysed(book, "2022-02-01", "2022-02-28")["rates"], Each(0));
    return Analysed(book, "2021-01-01", kYear1);
  };
  auto ordered = rows(",'order':1", ",'order':2");
  EXPECT_THAT(ordered["mortality"], ElementsAre(15'000, 0, -15'000, 0, 0, 0));
  EXPECT_THAT(ordered["model change"], ElementsAre(10'000, 0, -3'000, 7'000, -7'000, 0));
  auto by_arrival = rows("", "");
  EXPECT_THAT(by_arrival["model change"], ElementsAre(25'000, 0, -18'000, 7'000, -7'000, 0));
  EXPECT_THAT(by_arrival["mortality"], ElementsAre(-10'000, 0, 3'000, -7'000, 7'000, 0));
}

TEST(Analysis, AFinancialUpdateIsFinanceExpenseAsItsMethodSplitsIt) {
  const auto rows = [](const std::string& method) {
    return Analysed(
        At(0.1, {TwoYears("", method), ev::Premium("p", "2021-01-01", "500"), ev::Rate(kYear1, 0),
                 Review("inflation", "CLAIM", "422", "", "FINANCIAL"), ev::Close(kYear1)}),
        "2021-01-01", kYear1);
  };
  // The old claim of 400 is no longer discounted by a year, which costs 36.36.
  auto current = rows("CURRENT");
  EXPECT_THAT(current["inflation"], ElementsAre(2'200, 0, 0, 0, -2'200, 0));
  EXPECT_THAT(current["rates"], ElementsAre(3'636, 0, 0, 0, -3'636, 0));
  auto locked = rows("LOCKED_IN");
  EXPECT_THAT(locked["inflation"], ElementsAre(2'200, 0, 0, 0, -2'000, -200));
  EXPECT_THAT(locked["rates"], ElementsAre(3'636, 0, 0, 0, 0, -3'636));
}

TEST(Analysis, CreditingHasItsOwnRowWhateverItsCause) {
  const auto row = [](const std::string& cause) {
    const TestBook book =
        At(0, {ev::Savings(), ev::Premium("p", "2021-01-01", "1000"), ev::Close(kYear1),
               ev::On(kYear1, "crediting_declared",
                      "'rates':[{'from':'2023-01-01','until':'2024-01-01','rate':0.05}]" + cause)});
    return Analysed(book, "2021-01-01", kYear1)["crediting"];
  };
  // 1% of 1,000 * 1.04^2. The group is onerous.
  EXPECT_THAT(row(""), ElementsAre(1'082, 0, 0, 0, -1'082, 0));
  EXPECT_THAT(row(",'cause':'NON_FINANCIAL'"), ElementsAre(1'082, 0, 0, 1'082, -1'082, 0));
}

TEST(Analysis, ReinsuranceCurrenciesAndTheOtherModelsHaveTheirReasonsToo) {
  const auto mortality = [](const TextLines& lines) {
    return Analysed(At(0, lines), "2021-01-01", kYear1)["mortality"];
  };
  const std::string more = Review("mortality", "CLAIM", "650");
  const std::string premium = ev::Premium("p", "2021-01-01", "500");
  const std::string close = ev::Close(kYear1);
  EXPECT_THAT(mortality({TwoYears(",'reinsurance':{}"), more, close}),
              ElementsAre(-25'000, 0, 25'000, 0, 0, 0));
  // At the closing rate of 2.
  EXPECT_THAT(
      mortality({ev::Dollar("2021-01-01", 1), ev::Dollar(kYear1, 2), ev::InDollars(TwoYears()),
                 ev::InDollars(premium), ev::InDollars(more), close}),
      ElementsAre(50'000, 0, -36'000, 14'000, -14'000, 0));
  // Nothing is unearned, and 660 is to be paid against a premium of 500.
  EXPECT_THAT(mortality({TwoYears(",'model':'PREMIUM_ALLOCATION'"), premium, more, close}),
              ElementsAre(16'000, 0, 0, 16'000, -16'000, 0));
  EXPECT_THAT(mortality({TwoYears(",'model':'VARIABLE_FEE'"), premium,
                         ev::On(kYear1, "underlying_items_changed", "'fair_value_change':'0'"),
                         Review("mortality", "CLAIM", "500", "", "FINANCIAL"), close}),
              ElementsAre(10'000, 0, -10'000, 0, 0, 0));
}

TEST(Analysis, OnRandomBooksEveryColumnLeadsFromOneTrialBalanceToTheNext) {
  constexpr std::array kAccounts = {"lrc:cash_flows", "lrc:risk_adjustment", "lrc:csm",
                                    "lrc:cash_flows:loss_component"};
  for (int seed = 0; seed < Rounds(24); ++seed) {
    SCOPED_TRACE(seed);
    const TestBook book(AnyRandomBook(seed));
    auto rows = Analysed(book, "2022-01-01", kYear3);
    Moves sum{};
    for (const auto& [step, moves] : rows) {
      for (size_t i = 0; step != "closing" && i < sum.size(); ++i) sum[i] += moves[i];
    }
    EXPECT_EQ(sum, rows["closing"]);
    for (const auto& [step, day] : {std::pair("opening", kYear1), {"closing", kYear3}}) {
      for (size_t i = 0; i < kAccounts.size(); ++i) {
        EXPECT_EQ(rows[step][i],
                  std::llround(-100 *
                               (book.Sum(fmt::format("liability:{}", kAccounts[i]), day) +
                                book.Sum(fmt::format("asset:reinsurance:{}", kAccounts[i]), day))));
      }
    }
    const auto report = book.Ask<v1::GetReportRequest>(
        "{'periods':{'from':'2022-01-01','as_of':'2023-12-31','length':'LENGTH_YEAR'},'without_"
        "checks':true}");
    const auto& profit = *report.statements(0).lines().rbegin();
    int64_t reported = 0;
    for (const std::string& of_year : profit.amounts()) reported += Cents(of_year);
    EXPECT_EQ(rows["closing"][4], reported);
    // No cash goes with a change of estimates, so it is all CSM, profit or OCI.
    for (const char* step : {"estimates", "crediting"}) {
      const Moves& row = rows[step];
      EXPECT_LE(std::abs(row[0] + row[1] + row[2] + row[4] + row[5]), 8) << step;
    }
  }
}

}  // namespace
}  // namespace accrete
