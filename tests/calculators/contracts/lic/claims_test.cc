// Claims that take time to pay. Each expected value is worked out beside it.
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

// A year of cover for 1,000, with a claim of 800 on 30 June that is paid in this pattern.
std::string LongTail(const std::string& pattern, const std::string& method = "CURRENT") {
  return ev::Group("'coverage_end':'2021-12-31','estimates':[" +
                       ev::Flows("PREMIUM", "2021-01-01", "1000") +
                       ",{'kind':'CLAIM','start':'2021-06-30','amounts':[800],'payment_pattern':[" +
                       pattern + "]}]",
                   method);
}

std::string Owed(const std::string& date, const std::string& payments, int risk = 0) {
  return On(date, "claims_estimated",
            "'accident_year':2021,'risk_adjustment':" + std::to_string(risk) + ",'payments':[" +
                payments + "]");
}

std::string Settle(const std::string& date, const std::string& amount,
                   const std::string& kind = "benefit_paid") {
  return On(date, kind, "'accident_year':2021,'amount':'" + amount + "'");
}

const char* const kInTwoYears = "{'months':24,'share':1}";

TEST(PaymentPatterns, AClaimLeavesAtItsValueOfTheDayOnThePresentationCurve) {
  const auto released = [](const std::string& method) {
    return -At(0.05, {LongTail("{'months':0,'share':0.25},{'months':24,'share':0.75}", method),
                      ev::Premium("p", "2021-01-01", "1000"), ev::Rate("2021-03-31", 0.1),
                      Close("2021-03-31"), Close(kYear1)})
                .Sum("pnl:revenue:expected_claims", kYear1);
  };
  EXPECT_NEAR(released("LOCKED_IN"), 200 + 600 / pow(1.05, 2), kCent);
  EXPECT_NEAR(released("LEVEL_YIELD"), 200 + 600 / pow(1.05, 2), kCent);
  EXPECT_NEAR(released("CURRENT"), 200 + 600 / pow(1.1, 2), kCent);
}

TEST(PaymentPatterns, ContractsThatLeaveTakeTheClaimsThatAreNotYetIncurred) {
  const auto margin = [](const std::string& left_on) {
    return -At(0.05, {LongTail(kInTwoYears), ev::Premium("p", "2021-01-01", "1000"),
                      On(left_on, "contracts_derecognised", "'reason':'EXTINGUISHED','share':0.5"),
                      Close(kYear1)})
                .Sum("pnl:revenue:csm_release", kYear1);
  };
  const double without = (1000 - 800 / pow(1.05, 2.5)) * 1.05;
  EXPECT_NEAR(margin("2021-06-30"), without, kCent);
  EXPECT_NEAR(margin("2021-06-29"), without + 400 / pow(1.05, 2), kCent);
}

TEST(PaymentPatterns, ACloseWarnsIfNoEstimateTakesTheClaimsOver) {
  TestBook book =
      At(0, {LongTail(kInTwoYears), ev::Premium("p", "2021-01-01", "1000"), Close(kYear1)});
  EXPECT_THAT(book.Group(kYear1).warning(),
              HasSubstr("accident year 2021 has claims and no estimate"));
  book.Send({Owed(kYear1, ev::Flows("CLAIM", "2023-06-30", "800"))});
  EXPECT_EQ(book.Group(kYear1).warning(), "");
}

TEST(PaymentPatterns, AnEstimateFromBeforeThePeriodCannotHoldItsClaims) {
  const TestBook book = At(0, {LongTail(kInTwoYears), ev::Premium("p", "2021-01-01", "1000"),
                               Owed("2021-03-31", ""), Close("2021-03-31"), Close(kYear1)});
  EXPECT_THAT(book.Group(kYear1).warning(), HasSubstr("since its estimate of 2021-03-31"));
}

TEST(PaymentPatterns, TheWorkingListsTheDaysOfPayment) {
  const TestBook book = At(0.05, {LongTail(kInTwoYears)});
  const std::string id = book.Journal().front().id();
  EXPECT_THAT(ToJson(book.Ask<v1::ExplainEntryRequest>("{'entry_id':'" + id + "'}")),
              HasSubstr("2023-06-30"));
}

TEST(PaymentPatterns, ThoseThatMakeNoSenseAreRefused) {
  TestBook book = At(0, {});
  EXPECT_THAT(book.RefusalOf({LongTail("{'months':12,'share':0.6},{'months':24,'share':1}")}),
              HasSubstr("add up to 1.6"));
  EXPECT_THAT(book.RefusalOf({LongTail("{'share':1}")}), HasSubstr("months is missing"));
  const auto update = [&](const std::string& series) {
    return book.RefusalOf(
        {On(kYear1, "estimates_updated", "'cause':'FINANCIAL','estimates':[{" + series + "}]")});
  };
  const std::string pattern = ",'amounts':[1],'payment_pattern':[{'months':24,'share':1}]";
  EXPECT_THAT(update("'kind':'PREMIUM','start':'2022-01-01'" + pattern),
              HasSubstr("only to CLAIM"));
  EXPECT_THAT(update("'kind':'CLAIM','start':'2398-01-01'" + pattern), HasSubstr("runs past 2399"));
  EXPECT_THAT(update("'kind':'SALVAGE','start':'2022-01-01','amounts':[1]"),
              HasSubstr("only for claims_estimated"));
  EXPECT_THAT(
      book.RefusalOf({Owed(kYear1, "{'kind':'CLAIM','start':'2022-01-01'" + pattern + "}")}),
      HasSubstr("no payment_pattern"));
}

TEST(ClaimsCash, AReturnPutsBackWhatWasUsedUpAndNoMoreHoweverTheClosesFall) {
  for (const bool closes_between : {false, true}) {
    const auto owed = [&](const std::string& paid, const std::string& returned) {
      TestBook book =
          At(0, {LongTail(kInTwoYears), Owed(kYear1, ev::Flows("CLAIM", kYear3, "500"), 50),
                 Close(kYear1), Settle("2022-03-01", paid), Settle("2022-09-01", returned),
                 Close(kYear2)});
      if (closes_between) book.Send({Close("2022-06-30")});
      return -book.Sum("liability:lic", kYear2);
    };
    EXPECT_EQ(owed("200", "-100"), 400 + 40);
    EXPECT_EQ(owed("200", "-300"), 500 + 50);
    // The first 100 of the return were paid beyond the estimate.
    EXPECT_EQ(owed("600", "-150"), 50 + 5);
  }
}

TEST(ClaimsCash, SalvageUsesUpItsOwnEarliestAmountsAndIsIncomeWithoutAYear) {
  const TestBook book = At(
      0.1,
      {LongTail(kInTwoYears),
       Owed(kYear1,
            ev::Flows("CLAIM", kYear3, "500") + "," + ev::Flows("SALVAGE", kYear3, "110,121"), 731),
       Close(kYear1), Settle("2022-03-01", "110", "salvage_received"),
       On("2022-04-01", "salvage_received", "'amount':'7'"), Close(kYear2)});
  EXPECT_NEAR(book.Sum("liability:lic:cash_flows", kYear2), -500 / 1.1 + 100, kCent);
  EXPECT_EQ(book.Sum("liability:lic:risk_adjustment", kYear2), -621);
  EXPECT_EQ(book.Balances(kYear2, ",'from':'2022-01-01'")["pnl:service_expense:claims"], -700);
}

TEST(ClaimsCash, APaymentBeforeTheFirstEstimateIsAnExpenseOnce) {
  const TestBook book =
      At(0, {LongTail(kInTwoYears), Settle("2021-07-01", "50"), Close("2021-09-30"),
             Owed(kYear1, ev::Flows("CLAIM", kYear3, "500")), Close(kYear1)});
  EXPECT_EQ(book.Sum("pnl:service_expense:claims", "2021-09-30"), 50);
  EXPECT_EQ(book.Sum("pnl:service_expense:claims", kYear1), 550);
  EXPECT_EQ(book.Disclose("claims_development", "'as_of':'2021-12-31'")["ultimate"].back(), 55000);
}

TEST(ClaimsCash, AnAccountsPayoutThatComesBackIsOwedAgain) {
  const auto pay = [](const std::string& date, const std::string& amount) {
    return On(date, "benefit_paid",
              "'amount':'" + amount + "','investment_component':'" + amount + "'");
  };
  // 1,000 grows to 1,124.86 in three years at 4%.
  const TestBook book =
      At(0.05, {ev::Savings(), ev::Premium("p", "2021-01-01", "1000"), pay("2024-01-01", "1124.86"),
                Close("2024-01-31"), pay("2024-02-05", "-300"), Close("2024-02-29"),
                pay("2024-03-05", "300"), Close("2024-03-31")});
  EXPECT_EQ(book.Sum("liability:lic:payable", "2024-02-29"), -300);
  EXPECT_EQ(book.Sum("liability", "2024-03-31"), 0);
  EXPECT_EQ(book.Sum("pnl", "2024-02-29"), book.Sum("pnl", "2024-01-31"));
}

TEST(AccidentYears, AnEstimateForOneThatHasNotBegunDrawsAWarning) {
  const auto warning = [](const std::string& date) {
    return TestBook({ev::Event("o", "2021-01-01",
                               "'book_opened':{'currency':'EUR','accident_year_start_month':4}"),
                     ev::Rate("2021-01-01", 0), LongTail(kInTwoYears), Owed(date, ""),
                     Close("2021-04-30")})
        .Group("2021-04-30")
        .warning();
  };
  EXPECT_THAT(warning("2021-03-31"), HasSubstr("accident year 2021 had not begun"));
  EXPECT_EQ(warning("2021-04-01"), "");
}

TEST(AccidentYears, TheDevelopmentTableIsDrawnAtTheirEnds) {
  const TestBook book(
      Split(ReadFile(SourcePath("tests/scenarios/claims/accident-years-from-july/events.jsonl"))));
  Disclosure table = book.Disclose("claims_development", "'as_of':'2023-06-30'");
  EXPECT_THAT(table["estimate_0"], testing::ElementsAre(70000));
  EXPECT_THAT(table["estimate_1"], testing::ElementsAre(78000));
  EXPECT_FALSE(table.contains("estimate_2"));
}

}  // namespace
}  // namespace accrete
