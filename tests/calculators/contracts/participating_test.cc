// The features of participating contracts, each against a working of its own.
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

constexpr const char* kAtFourPercent =
    "'rates':[{'from':'2021-01-01','until':'2024-01-01','rate':0.04}]";

// It expects 1,000 at once, and ends on 1 January 2024.
std::string WithAccount(const std::string& account, const std::string& more_estimates = "",
                        const std::string& method = "CURRENT") {
  return ev::Group(
      fmt::format("'pool':'p','coverage_end':'2024-01-01','account':{{{}}},'estimates':[{}{}]",
                  account, ev::Flows("PREMIUM", "2021-01-01", "1000"), more_estimates),
      method);
}

std::string FirstPremium() { return ev::Premium("first", "2021-01-01", "1000"); }

std::string Repaid(const std::string& date, double amount, const std::string& more = "") {
  return ev::On(
      date, "benefit_paid",
      fmt::format("'amount':'{0:.2f}','investment_component':'{0:.2f}'{1}", amount, more));
}

double BalanceOn(const TestBook& book, const std::string& date) {
  return std::stod(book.Group(date).account_balance());
}

double LiabilityOn(const TestBook& book, const std::string& date) {
  return std::stod(book.Group(date).future_cash_flows());
}

// At 5%, after a year of crediting 4%.
const double kGrownCsm = (1000 - 1000 * pow(1.04 / 1.05, 3)) * 1.05;

TEST(PolicyLoans, LeaveTheBalanceWholeAndComeOffThePayoutWithTheirInterest) {
  TestBook book =
      At(0.05, {WithAccount(kAtFourPercent + std::string(",'loan_rate':0.06")), FirstPremium(),
                Repaid("2021-06-30", 200, ",'loan':true"), ev::Close(kYear1)});
  EXPECT_NEAR(BalanceOn(book, kYear1), 1040, kCent);
  EXPECT_NEAR(LiabilityOn(book, kYear1),
              (1000 * pow(1.04, 3) - 200 * pow(1.06, 2.5)) / pow(1.05, 2), kCent);
  // The margin on the loan from the close on is for future service. Its interest so far is not.
  EXPECT_NEAR(Csm(book, kYear1), (kGrownCsm - 200 + 200 * pow(1.06 / 1.05, 2)) * 2 / 3, kCent);

  book.Send({Repaid("2022-06-30", -100, ",'loan':true"), ev::Close("2024-01-01")});
  EXPECT_NEAR(-book.Sum("liability", "2024-01-01"),
              1000 * pow(1.04, 3) - (200 * 1.06 - 100) * pow(1.06, 1.5), kCent);
}

TEST(PolicyLoans, AreWarnedOfOnceTheDebtOutgrowsThePayout) {
  const TestBook book =
      At(0.05, {WithAccount(kAtFourPercent + std::string(",'loan_rate':0.2")), FirstPremium(),
                Repaid("2021-06-30", 900, ",'loan':true"), ev::Close(kYear1)});
  EXPECT_EQ(LiabilityOn(book, kYear1), 0);
  EXPECT_THAT(book.Group(kYear1).warning(), HasSubstr("than the account holds"));
}

TEST(AccountPayments, ThatTheGroupCannotTakeArePendingAndCountForNothing) {
  const TestBook book =
      At(0.05, {ev::Savings(), FirstPremium(), Repaid("2021-03-31", 10, ",'loan':true"),
                Repaid("2021-06-30", 10, ",'sum_assured':'0'"), ev::Close(kYear1)});
  EXPECT_THAT(
      book.Pending(),
      testing::ElementsAre(Pair("benefit_paid2021-03-31", HasSubstr("loan_rate")),
                           Pair("benefit_paid2021-06-30", HasSubstr("only universal life"))));
  EXPECT_NEAR(BalanceOn(book, kYear1), 1040, kCent);
  EXPECT_EQ(book.Sum("asset:cash", kYear1), 1000);
}

TEST(AccountPayments, BearNoSurrenderChargeAfterTheEndOfCover) {
  const TestBook book =
      At(0.05, {ev::Savings(), Repaid("2024-01-02", 10, ",'surrender_charge':'1'")});
  EXPECT_THAT(book.Pending(), Contains(Pair(testing::_, HasSubstr("the account has ended"))));
}

TEST(AccountPayments, BearTheirSurrenderChargeWhenTheyAreBilled) {
  std::string group = WithAccount(kAtFourPercent);
  group.insert(group.find("\"finance_method"), "\"investment_components_billed\":true,");
  const TestBook book =
      At(0.05, {group, FirstPremium(),
                ev::On(kYear1, "amount_due",
                       "'kind':'INVESTMENT_COMPONENT','amount':'100','surrender_charge':'8'"),
                Repaid("2021-06-30", 100, ",'surrender_charge':'8'"), ev::Close(kYear1)});
  EXPECT_NEAR(BalanceOn(book, kYear1), 932, kCent);
  EXPECT_THAT(book.Pending(), Contains(Pair("benefit_paid2021-06-30", HasSubstr("on amount_due"))));
}

TEST(AccountPayments, OfADeclaredBonusAreNonFinancialThoughTheOpeningRatesWouldNotCoverThem) {
  const TestBook book = At(
      0.05, {WithAccount(kAtFourPercent), FirstPremium(), Repaid(kYear1, 1100),
             ev::On(kYear1, "crediting_declared",
                    "'cause':'NON_FINANCIAL','rates':[{'from':'2021-01-01','until':'2022-01-01','"
                    "rate':0.1}]"),
             ev::Close(kYear1)});
  EXPECT_EQ(book.Sum("pnl:finance:catch_up", kYear1), 0);
  EXPECT_NEAR(book.Sum("pnl", kYear1), 100, kCent);
  EXPECT_EQ(book.Group(kYear1).warning(), "");
}

TEST(AccountPayments, AreMalformedWithFieldsThatDoNotGoTogether) {
  TestBook book = At(0.05, {ev::Savings()});
  const auto refusal = [&](const std::string& fields) {
    return book.RefusalOf({ev::On(kYear1, "benefit_paid", "'amount':'10'," + fields)});
  };
  EXPECT_THAT(refusal("'loan':true"), HasSubstr("benefit_paid.investment_component is missing"));
  EXPECT_THAT(refusal("'investment_component':'10','surrender_charge':'-1'"),
              HasSubstr("surrender_charge has the opposite sign"));
  EXPECT_THAT(refusal("'investment_component':'10','loan':true,'sum_assured':'5'"),
              HasSubstr("loan leaves the balance and the cover whole"));
}

std::string Life(const std::string& decrements, const std::string& estimates) {
  return ev::Group(fmt::format(
      "'coverage_end':'2024-01-01','estimates':[{}],'account':{{{},'universal_life':{{'death_"
      "benefit'"
      ":'INCREASING','cost_of_insurance':[0],'decrements':{{'sum_assured':10000,{}}}}}}}",
      estimates, kAtFourPercent, decrements));
}

std::string BeforeDecrements(const std::string& kind, const std::string& amounts) {
  return "{'before_decrements':true," + ev::Flows(kind, "2021-01-01", amounts).substr(1);
}

TEST(PaidUpPolicies, CutThePremiumsAndNothingElse) {
  const TestBook book = At(0.05, {Life("'mortality':[0],'lapses':[0],'paid_up':[0.2,0.1]",
                                       BeforeDecrements("PREMIUM", "1000,1000,1000") + "," +
                                           BeforeDecrements("EXPENSE", "5,5,5"))});
  const double payout = 1000 * pow(1.04, 3) + 800 * pow(1.04, 2) + 720 * 1.04;
  EXPECT_NEAR(Csm(book, "2021-01-01"),
              995 + 795 / 1.05 + 715 / pow(1.05, 2) - payout / pow(1.05, 3), kCent);
}

// Undiscounted, two years of deaths claim 1 - 0.99² of the cover.
TEST(UniversalLifeExits, EndTheCoverThatTheyStateOrElseTheirShareOfIt) {
  const auto cover_left = [](const std::string& stated) {
    const TestBook book =
        At(0.04,
           {Life("'mortality':[0.01],'lapses':[0]", ev::Flows("PREMIUM", "2021-01-01", "1000")),
            FirstPremium(), Repaid(kYear1, 260, stated), ev::Rate(kYear1, 0), ev::Close(kYear1)});
    double accounts = 780 * pow(0.99 * 1.04, 2);
    for (int month = 1; month <= 24; ++month) {
      accounts +=
          780 * pow(1.04, month / 12.0) * (pow(0.99, (month - 1) / 12.0) - pow(0.99, month / 12.0));
    }
    return (LiabilityOn(book, kYear1) - accounts) / (1 - 0.99 * 0.99);
  };
  EXPECT_NEAR(cover_left(""), 7500, 0.3);
  EXPECT_NEAR(cover_left(",'sum_assured':'0'"), 10'000, 0.3);
  EXPECT_NEAR(cover_left(",'sum_assured':'4000'"), 6000, 0.3);
}

TEST(UniversalLifeExits, FromANilBalanceEndAllTheCover) {
  TestBook book =
      At(0.04, {Life("'mortality':[0.01],'lapses':[0]", ev::Flows("PREMIUM", "2021-01-01", "1000")),
                ev::Close(kYear1)});
  EXPECT_GT(LiabilityOn(book, kYear1), 100);
  book.Send({Repaid("2021-06-30", 1)});
  EXPECT_EQ(LiabilityOn(book, kYear1), 0);
}

TEST(ChangedTerms, ApplyFromTheNextYearOfCoverAndAdjustTheCsm) {
  const TestBook book =
      At(0.05, {WithAccount("'participation':0.8"), FirstPremium(),
                ev::On("2021-06-30", "account_terms_changed", "'participation':0.9"),
                ev::On("2023-01-01", "account_terms_changed", "'guarantee':0.047"),
                ev::On("2023-01-02", "account_terms_changed", "'cap':0.01"), ev::Close(kYear1),
                ev::Close(kYear3)});
  EXPECT_NEAR(BalanceOn(book, kYear1), 1040, kCent);
  const double dearer = 1040 * (pow(1.045, 2) - pow(1.04, 2)) / pow(1.05, 2);
  EXPECT_NEAR(Csm(book, kYear1), (kGrownCsm - dearer) * 2 / 3, kCent);
  EXPECT_EQ(book.Sum("pnl:finance:catch_up", kYear1), 0);
  EXPECT_NEAR(BalanceOn(book, kYear3), 1040 * 1.045 * 1.047, kCent);
  EXPECT_THAT(book.Pending(), testing::ElementsAre(Pair("account_terms_changed2023-01-02",
                                                        HasSubstr("no year of cover begins"))));
}

TEST(SharedProfit, OfClaimsAndOfExpensesIsEachAddedAtTheAnniversaryIfPositive) {
  const TestBook book = At(
      0.15, {WithAccount(kAtFourPercent +
                             std::string(",'claims_participation':0.9,'expense_participation':0.5"),
                         "," + ev::Flows("CLAIM", "2021-06-30", "50,50") + "," +
                             ev::Flows("EXPENSE", "2021-06-30", "10,10")),
             FirstPremium(), ev::On("2021-05-01", "benefit_paid", "'amount':'20'"),
             ev::On("2021-05-01", "expense_paid", "'kind':'MAINTENANCE','amount':'14'"),
             ev::On("2022-05-01", "benefit_paid", "'amount':'70'"),
             ev::On("2022-05-01", "expense_paid", "'kind':'MAINTENANCE','amount':'4'"),
             ev::Close(kYear1), ev::Close("2022-01-01"), ev::Close(kYear3)});
  EXPECT_NEAR(BalanceOn(book, kYear1), 1040, kCent);
  EXPECT_NEAR(BalanceOn(book, "2022-01-01"), 1040 + 0.9 * 30, kCent);
  EXPECT_NEAR(Csm(book, "2022-01-01") - Csm(book, kYear1), -27 * pow(1.04 / 1.15, 2), kCent);
  EXPECT_NEAR(BalanceOn(book, kYear3), (1067 * 1.04 + 0.5 * 6) * 1.04, kCent);
}

std::string SharesAt(const std::string& date, double value) {
  return ev::Event("price" + date, date,
                   fmt::format("'asset_priced':{{'lot':'s','value':'{}'}}", value));
}

// 1,000 in shares, which rise by 10% in half a year and end the year down by 20%.
TextLines UnitLinked(const std::string& terms) {
  return {WithAccount("'basis':'FAIR_VALUE','accrual':'ACTUAL','participation':0.5," + terms),
          FirstPremium(),
          ev::Event("s", "2021-01-01",
                    "'asset_bought':{'pool':'p','lot':'s','classification':'FVPL','cost':'1000','"
                    "equity':{'units':1}}"),
          SharesAt("2021-06-30", 1100),
          ev::Close("2021-06-30"),
          SharesAt(kYear1, 800),
          ev::Close(kYear1)};
}

TEST(Units, AreBoundedSinceTheYearBeganAndNotDayByDay) {
  const TestBook free = At(0.05, UnitLinked("'spread':0.01"));
  EXPECT_NEAR(BalanceOn(free, "2021-06-30"), 1045, kCent);
  EXPECT_NEAR(BalanceOn(free, kYear1), 890, kCent);
  const TestBook bounded = At(0.05, UnitLinked("'guarantee':0.01,'cap':0.06"));
  EXPECT_NEAR(BalanceOn(bounded, "2021-06-30"), 1000 * std::sqrt(1.06), kCent);
  EXPECT_NEAR(BalanceOn(bounded, kYear1), 1010, kCent);
}

TEST(Units, TakeARateThatIsDeclaredYearsLaterForAPartOfAYear) {
  TestBook book = At(0.05, UnitLinked("'spread':0"));
  book.Send({ev::Close(kYear2),
             ev::On("2023-03-31", "crediting_declared",
                    "'rates':[{'from':'2021-06-30','until':'2022-01-01','rate':0.21}]"),
             ev::Close("2023-03-31")});
  EXPECT_NEAR(BalanceOn(book, kYear2), 900, kCent);
  EXPECT_NEAR(BalanceOn(book, "2023-03-31"), 1050 * 1.1, kCent);
}

// The fund's price is 100 at the start, 110 at the top-up and 90 at the surrender, and ends the
// years at 104 and 98. The fee is 1%.
TEST(Units, OfTheExampleAreWorthTheirPrice) {
  const TestBook book(Split(ReadFile(SourcePath("examples/participating.jsonl"))));
  const double first = (50'000 + 11'000 / (1.1 - 0.005)) * (1.04 - 0.01);
  const double second = (first - 9180 / (90.0 / 104 - 0.0025)) * (98.0 / 104 - 0.01);
  EXPECT_NEAR(std::stod(book.Group(kYear1, "unit-linked").account_balance()), first, kCent);
  EXPECT_NEAR(std::stod(book.Group(kYear2, "unit-linked").account_balance()), second, kCent);
  const std::string fund = ",'filter':{'pool':'units'}";
  EXPECT_EQ(book.Sum("pnl:finance", kYear3, fund), -book.Sum("pnl:investment", kYear3, fund));
}

TEST(AccountTranches, AreMeasuredAtTheRatesThatAreExpectedOnTheirOwnDay) {
  const auto tranche = [](const std::string& end) {
    return ev::On("2022-01-01", "contracts_added",
                  "'coverage_end':'" + end + "','estimates':[" +
                      ev::Flows("PREMIUM", "2022-01-01", "500") + "]");
  };
  const TextLines start = {WithAccount("'participation':0.8"), FirstPremium(), ev::Close(kYear1),
                           ev::Rate("2022-01-01", 0.1)};
  TestBook book = At(0.05, start);
  book.Send({tranche("2024-01-01")});
  EXPECT_NEAR(Csm(book, "2022-01-01") - Csm(book, kYear1), 500 - 500 * pow(1.08 / 1.1, 2), kCent);

  TestBook shorter = At(0.05, start);
  shorter.Send({tranche("2023-01-01")});
  EXPECT_THAT(shorter.Pending(), Contains(Pair(testing::_, HasSubstr("have its coverage_end"))));
}

TEST(AnnualCohorts, MayBeJoinedLaterOnlyUnderTheExemptionWhichTheReportsDisclose) {
  std::string exempt = WithAccount(kAtFourPercent);
  exempt.insert(exempt.find("\"finance_method"), "\"annual_cohort_exemption\":true,");
  const TextLines later = {FirstPremium(),
                           ev::On("2023-01-01", "contracts_added",
                                  "'coverage_end':'2024-01-01','estimates':[" +
                                      ev::Flows("PREMIUM", "2023-01-01", "500") + "]"),
                           ev::Premium("second", "2023-01-01", "500"), ev::Close(kYear2),
                           ev::Close(kYear3)};
  TestBook book = At(0.05, {exempt});
  book.Send(later);
  EXPECT_THAT(book.Pending(), IsEmpty());
  EXPECT_NEAR(Csm(book, "2023-01-01") - Csm(book, kYear2), 500 - 520 / 1.05, kCent);
  const auto note = HasSubstr(
      "exemption from annual cohorts, which is outside IFRS 17 as the IASB "
      "issued it (portfolio life)");
  EXPECT_THAT(book.Ask<v1::GetReportRequest>("{}").notes(), Contains(note));
  EXPECT_THAT(book.Ask<v1::GetDisclosuresRequest>("{}").notes(), Contains(note));

  TestBook plain = At(0.05, {WithAccount(kAtFourPercent)});
  plain.Send(later);
  EXPECT_THAT(plain.Pending(), Contains(Pair(testing::_, HasSubstr("more than a year apart"))));
  EXPECT_THAT(plain.Ask<v1::GetReportRequest>("{}").notes(), Not(Contains(note)));
}

TEST(SharingBetweenGroups, IsWarnedOfWhileAPortfolioExpectsMoreThanItBears) {
  const auto other = [](const std::string& amount) {
    return ev::Event(
        "h", "2021-01-01",
        "'group_recognised':{'group':'h','portfolio':'life','curve':'market','coverage_"
        "end':'2024-01-01','estimates':[" +
            ev::Flows("PREMIUM", "2021-01-01", "500") + "," +
            ev::Flows("SHARED", "2021-06-30", amount) + "]}");
  };
  const std::string receiver =
      WithAccount(kAtFourPercent, "," + ev::Flows("SHARED", "2023-06-30", "-100"));
  const auto warning = HasSubstr("of portfolio life expect to receive 30.00 more");
  TestBook lacking = At(0.05, {receiver, other("70"), FirstPremium()});
  EXPECT_THAT(lacking.Send({ev::Close(kYear1)}).warnings(), Contains(warning));
  EXPECT_THAT(lacking.Ask<v1::ListGroupsRequest>("{}").notes(), Contains(warning));
  EXPECT_THAT(lacking.Ask<v1::GetReportRequest>("{}").notes(), Contains(warning));
  EXPECT_THAT(lacking.Ask<v1::ListGroupsRequest>("{'filter':{'group':'g'}}").notes(), IsEmpty());

  TestBook ample = At(0.05, {receiver, other("130"), FirstPremium()});
  EXPECT_THAT(ample.Send({ev::Close(kYear1), ev::Close(kYear3)}).warnings(), IsEmpty());
  EXPECT_NEAR(BalanceOn(ample, kYear3), 1000 * pow(1.04, 3), kCent);
  EXPECT_EQ(ample.Sum("liability:lrc:shared", kYear3), -30);
}

}  // namespace
}  // namespace accrete
