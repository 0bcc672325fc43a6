// What the published examples leave out. Each expected value is worked out beside it.
#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/events.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using ev::On;
using testing::HasSubstr;
using testing::IsEmpty;

// Two years of cover, with a premium of 500 at the start of each and a claim of 300 at its end.
std::string Term(const std::string& more = "") {
  return On("2021-01-01", "group_recognised",
            "'curve':'market','coverage_end':'2022-12-31','estimates':[" +
                ev::Flows("PREMIUM", "2021-01-01", "500,500") + "," +
                ev::Flows("CLAIM", "2021-12-31", "300,300") + "," +
                ev::Flows("COVERAGE_UNITS", "2021-12-31", "1,1") + "]" + more);
}

TEST(AmountsDue, CashThatCrossesACloseLeavesTheCsmAlone) {
  const TestBook early =
      At(0, {Term(), ev::Premium("1", "2021-01-01", "500"), ev::Close("2021-12-31"),
             On("2021-12-20", "premium_received", "'amount':'500','due':'2022-01-01'")});
  EXPECT_EQ(Csm(early, "2021-12-31"), 200);
  // The cash flows are 300 - 500, and the 500 that is prepaid lies inside the liability.
  EXPECT_EQ(early.Sum("liability:lrc:cash_flows", "2021-12-31"), -300);

  const TestBook arrears =
      At(0, {Term(",'policy':{'premiums_billed':true}"), ev::Close("2021-12-31"),
             On("2021-01-01", "amount_due", "'kind':'PREMIUM','amount':'500'")});
  EXPECT_EQ(Csm(arrears, "2021-12-31"), 200);
  EXPECT_EQ(arrears.Sum("liability:lrc:cash_flows", "2021-12-31"), 700);
}

TEST(AmountsDue, AnInvestmentComponentCountsWhenItBecomesPayable) {
  const TestBook book =
      At(0, {Term(",'policy':{'investment_components_billed':true}"),
             ev::Premium("1", "2021-01-01", "500"),
             On("2021-11-01", "amount_due", "'kind':'INVESTMENT_COMPONENT','amount':'40'"),
             ev::Close("2021-12-31"),
             On("2022-02-01", "benefit_paid", "'amount':'40','investment_component':'40'")});
  EXPECT_EQ(Csm(book, "2021-12-31"), (400 - 40) / 2);
  EXPECT_EQ(book.Sum("liability:lic", "2021-12-31"), -40);
  EXPECT_EQ(book.Sum("liability:lic", "2022-02-01"), 0);
}

TEST(AmountsDue, APremiumVarianceForPastServiceIsRevenue) {
  const TestBook book =
      At(0, {Term(",'policy':{'premium_variance_to_revenue':0.25}"),
             ev::Premium("1", "2021-01-01", "580"),
             On("2021-06-01", "premium_received", "'amount':'7','past_service':true"),
             ev::Close("2021-12-31")});
  EXPECT_EQ(book.Sum("pnl:revenue:premium_experience", "2021-12-31"), -20 - 7);
  EXPECT_EQ(Csm(book, "2021-12-31"), (400 + 60) / 2);
}

TEST(Tranches, AreMeasuredOnTheirOwnDayAndAverageTheLockedCurve) {
  const TestBook book = At(0, {Term(",'policy':{'finance_method':'LOCKED_IN'}"),
                               ev::Premium("1", "2021-01-01", "500"), ev::Rate("2021-07-01", 0.21),
                               On("2021-07-01", "contracts_added",
                                  "'coverage_end':'2022-06-30','estimates':[" +
                                      ev::Flows("PREMIUM", "2021-07-01", "1000") + "," +
                                      ev::Flows("CLAIM", "2022-06-30", "605") + "," +
                                      ev::Flows("COVERAGE_UNITS", "2022-06-30", "2") + "]"),
                               ev::Premium("2", "2021-07-01", "1000"), ev::Close("2021-12-31")});
  EXPECT_EQ(Csm(book, "2021-07-01"), 400 + 1000 - 605 / 1.21);
  // Equal premiums at 0% and 21% average to 10%, from the start of the period.
  EXPECT_NEAR(book.Group("2021-12-31").pnl_yield(), 0.1, 1e-12);
  EXPECT_NEAR(Csm(book, "2021-12-31"), (400 * 1.1 + 500 * std::sqrt(1.1)) * 3 / 4, kCent);
}

TEST(Tranches, WaitIfTheyComeMoreThanAYearLater) {
  const TestBook book = At(0, {Term(), On("2022-01-02", "contracts_added",
                                          "'coverage_end':'2023-01-01','estimates':[" +
                                              ev::Flows("PREMIUM", "2022-01-02", "1") + "]")});
  EXPECT_THAT(book.Pending()["contracts_added2022-01-02"], HasSubstr("IFRS 17.22"));
}

TEST(YearToDate, GivesTheYearThatASingleCloseWould) {
  const auto year = [](const std::string& opening, bool interim) {
    const auto claim = [](const std::string& date, const std::string& amount) {
      return On(
          date, "estimates_updated",
          "'cause':'NON_FINANCIAL','estimates':[" + ev::Flows("CLAIM", "2022-12-31", amount) + "]");
    };
    TestBook book({ev::Event("o", "2021-01-01", "'book_opened':{'currency':'EUR'" + opening + "}"),
                   ev::Rate("2021-01-01", 0.05), ev::Savings("LEVEL_YIELD"),
                   ev::Premium("p", "2021-01-01", "1000"), claim("2021-05-01", "20"),
                   claim("2021-11-01", "5"), ev::Close("2021-12-31"), ev::Close("2022-12-31")});
    if (interim)
      book.Send({ev::Close("2021-03-31"), ev::Close("2021-06-30"), ev::Close("2022-09-30")});
    return std::pair(book.Balances("2021-12-31"), book.Balances("2022-12-31"));
  };
  EXPECT_EQ(year(",'year_to_date_end_month':12", true), year("", false));
  EXPECT_NE(year("", true), year("", false));
}

std::string SinglePremium(const std::string& more) {
  return On("2021-01-01", "group_recognised",
            "'curve':'market','coverage_end':'2023-12-31','estimates':[" +
                ev::Flows("PREMIUM", "2021-01-01", "2000") + "," +
                ev::Flows("CLAIM", "2023-12-31", "1331") + "," +
                ev::Flows("COVERAGE_UNITS", "2021-12-31", "1,1,1") + "]" + more);
}

TEST(Derecognition, ATransferAdjustsTheCsmAndRecyclesOci) {
  const TestBook book = At(0.1, {SinglePremium(",'policy':{'finance_method':'LOCKED_IN'}"),
                                 ev::Premium("p", "2021-01-01", "2000"), ev::Rate("2021-12-31", 0),
                                 ev::Close("2021-12-31"),
                                 On("2021-12-31", "contracts_derecognised",
                                    "'reason':'TRANSFERRED','share':0.5,'consideration':'700'")});
  // Half of 1,331 leaves for 700. That half was presented at 550. One unit of three is gone too.
  EXPECT_EQ(Csm(book, "2021-12-31"), (1100 + 665.5 - 700) / 2);
  EXPECT_EQ(book.Sum("pnl:finance:catch_up", "2021-12-31"), 115.5);
  EXPECT_EQ(book.Sum("oci", "2021-12-31"), 115.5);
  EXPECT_EQ(book.Sum("liability:lrc:cash_flows", "2021-12-31"), -665.5);
}

TEST(Derecognition, AModificationCarriesItsPriceToTheNewGroup) {
  const TestBook book = At(
      0,
      {SinglePremium(""), ev::Premium("p", "2021-01-01", "2000"), ev::Close("2021-12-31"),
       On("2021-12-31", "contracts_derecognised",
          "'reason':'MODIFIED','share':1,'consideration':'1500'"),
       ev::Event("new", "2021-12-31",
                 "'group_recognised':{'group':'new','curve':'market','coverage_end':'2023-12-31',"
                 "'acquired':{'kind':'MODIFICATION','consideration':'1500'},'estimates':[" +
                     ev::Flows("CLAIM", "2023-12-31", "1400") + "]}")});
  EXPECT_EQ(book.Balances("2021-12-31"), (BalanceMap{{"asset:cash", 2000'00},
                                                     {"liability:lrc:cash_flows", -1400'00},
                                                     {"liability:lrc:csm", -100'00},
                                                     {"pnl:revenue:csm_release", -500'00}}));
}

TEST(Derecognition, EndsTheServiceOnItsOwnDateAndTakesTheTimeValueAlong) {
  const TestBook book = At(
      0, {Term(",'time_value':60"), ev::Premium("1", "2021-01-01", "500"), ev::Close("2021-12-31"),
          On("2021-03-31", "contracts_derecognised",
             "'reason':'TRANSFERRED','share':1,'consideration':'160'")});
  // The price is the 600 of claims and the 60, less the premium to come. So only the CSM is earned.
  EXPECT_EQ(book.Balances("2021-12-31"),
            (BalanceMap{{"asset:cash", 340'00}, {"pnl:revenue:csm_release", -340'00}}));
}

std::string Onerous(const std::string& more = "") {
  return On("2021-01-01", "group_recognised",
            "'curve':'market','coverage_end':'2023-12-31','estimates':[" +
                ev::Flows("PREMIUM", "2021-01-01", "210") + "," +
                ev::Flows("CLAIM", "2021-12-31", "100,100,100") + "]" + more);
}

TEST(Derecognition, ATransferTakesItsShareOfTheLossComponent) {
  const TestBook book =
      At(0, {Onerous(), ev::Premium("1", "2021-01-01", "210"), ev::Close("2021-12-31"),
             On("2021-12-31", "contracts_derecognised",
                "'reason':'TRANSFERRED','share':0.8,'consideration':'160'")});
  EXPECT_EQ(book.Group("2021-12-31").loss_component(), "12.00");
}

// A 30% quota share of that group, priced at its recoveries.
std::string Treaty(const std::string& end, const std::string& more = "") {
  return ev::Event("re", "2021-01-01",
                   "'group_recognised':{'group':'re','curve':'market','coverage_end':'" + end +
                       "','reinsurance':{'cessions':[{'group':'g','share':0.3}]},'estimates':[" +
                       ev::Flows("CLAIM", end, "0") + "]" + more + "}");
}

TEST(Reinsurance, RecoversAPremiumAllocationLossOnceAndThenRunsItOff) {
  const TestBook book = At(0, {Onerous(",'model':'PREMIUM_ALLOCATION'"), Treaty("2023-12-31"),
                               ev::Premium("1", "2021-01-01", "210"), ev::Close("2021-12-31")});
  EXPECT_EQ(book.Sum("pnl:reinsurance:recoveries:onerous_losses", "2021-12-31"), -27);
  EXPECT_EQ(book.Sum("pnl:reinsurance:recoveries:loss_component", "2021-12-31"), 9);
}

TEST(Reinsurance, RecoversNoLossAfterItsCoverHasEnded) {
  const TestBook book = At(0, {Term(), Treaty("2021-06-30"), ev::Close("2021-12-31")});
  // No premium came, so the group loses 100.
  EXPECT_EQ(book.Group("2021-12-31").loss_component(), "100.00");
  EXPECT_THAT(book.Journal("'filter':{'group':'re'}"), IsEmpty());
}

TEST(Reinsurance, AcquiredInACombinationReducesGoodwill) {
  const std::string acquired = ",'acquired':{'kind':'BUSINESS_COMBINATION','consideration':'0'}";
  const TestBook book = At(0, {Onerous(acquired), Treaty("2023-12-31", acquired)});
  EXPECT_EQ(book.Sum("asset:goodwill", "2021-01-01"), 90 - 27);
  EXPECT_EQ(book.Sum("pnl", "2021-01-01"), 0);
}

TEST(PrepaidAcquisitionCosts, AreAnAssetUntilTheyReduceTheCsm) {
  TestBook book = At(0, {On("2020-10-01", "acquisition_prepaid", "'amount':'90'"),
                         On("2020-12-01", "acquisition_impaired", "'amount':'30'")});
  EXPECT_EQ(book.Sum("asset:acquisition_costs", "2020-12-31"), 60);
  book.Send({Term(), ev::Premium("1", "2021-01-01", "500"), ev::Close("2021-12-31")});
  EXPECT_EQ(book.Sum("asset:acquisition_costs", "2021-01-01"), 0);
  EXPECT_EQ(Csm(book, "2021-01-01"), 400 - 60);
  EXPECT_EQ(book.Sum("pnl:revenue:acquisition_costs", "2021-12-31"), -30);
}

TEST(TimeValue, ReducesTheFirstCsmAndThenChangesAsFinanceExpense) {
  const TestBook book = At(
      0, {Term(",'time_value':40"), ev::Premium("1", "2021-01-01", "500"), ev::Close("2021-12-31"),
          On("2021-12-31", "estimates_updated", "'cause':'FINANCIAL','time_value':55")});
  EXPECT_EQ(Csm(book, "2021-12-31"), (400 - 40) / 2);
  EXPECT_EQ(book.Sum("pnl:finance", "2021-12-31"), 15);
}

std::string Motor(const std::string& policy, const std::string& more = "") {
  return On("2021-01-01", "group_recognised",
            "'curve':'market','coverage_end':'2022-12-31','model':'PREMIUM_ALLOCATION','policy':{" +
                policy + "},'estimates':[" + ev::Flows("PREMIUM", "2021-01-01", "1000") + more +
                "]");
}

TEST(PremiumAllocation, DefersAcquisitionCostsAndTestsWhetherTheRestIsOnerous) {
  const TestBook book =
      At(0.1, {Motor("", "," + ev::Flows("CLAIM", "2021-12-31", "330,605")),
               ev::Premium("p", "2021-01-01", "1000"),
               On("2021-01-01", "expense_paid", "'kind':'ACQUISITION','amount':'100'"),
               ev::Close("2021-12-31")});
  EXPECT_EQ(book.Sum("pnl:service_expense:acquisition_costs", "2021-12-31"), 50);
  // 605 / 1.1 against the 450 that is carried.
  EXPECT_EQ(book.Group("2021-12-31").loss_component(), "100.00");
  EXPECT_EQ(book.Sum("liability", "2021-12-31"), -550);
}

TEST(IncurredClaims, KeepTheCurveOfTheirOwnDayInProfitUnderThePremiumAllocationApproach) {
  TestBook book = At(0.5, {Motor("'finance_method':'LOCKED_IN'"), ev::Rate("2021-12-31", 0.1),
                           ev::Close("2021-12-31"),
                           On("2021-12-31", "claims_estimated",
                              "'accident_year':2021,'risk_adjustment':20,'payments':[" +
                                  ev::Flows("CLAIM", "2023-12-31", "121") + "]"),
                           ev::Rate("2022-12-31", 0), ev::Close("2022-12-31")});
  EXPECT_EQ(book.Sum("pnl:service_expense", "2021-12-31"), 120);
  EXPECT_EQ(book.Sum("pnl:finance", "2022-12-31"), 10);
  EXPECT_EQ(book.Sum("oci", "2022-12-31"), 11);
  // What is overdue stays owed.
  book.Send({ev::Close("2024-12-31")});
  EXPECT_EQ(book.Sum("liability:lic", "2024-12-31"), -141);
}

TEST(VariableFee, TakesThePoolsReturnAndLeavesWhatIsMitigatedInProfit) {
  const TestBook book = At(
      0.1,
      {SinglePremium(",'model':'VARIABLE_FEE','pool':'p','pool_share':1"),
       ev::Premium("p", "2021-01-01", "2000"),
       ev::Bond("FVPL", "2000", "'face':'2662','maturity':'2024-01-01'"), ev::Close("2021-12-31"),
       On("2021-12-31", "underlying_items_changed", "'fair_value_change':'0','mitigated':'20'")});
  // The fund earns 200 and the cash flows accrete by 100, of which 20 is mitigated.
  EXPECT_EQ(book.Sum("pnl:finance", "2021-12-31"), 220);
  EXPECT_NEAR(Csm(book, "2021-12-31"), (1000 + 120) * 2 / 3.0, kCent);
}

TEST(Reinsurance, AChangeInTheRiskOfDefaultIsProfitOrLoss) {
  const TestBook book = At(
      0, {Term(",'reinsurance':{}"), On("2021-01-01", "reinsurance_premium_paid", "'amount':'500'"),
          ev::Close("2021-12-31"),
          On("2021-12-31", "estimates_updated",
             "'cause':'NON_FINANCIAL','estimates':[" +
                 ev::Flows("NON_PERFORMANCE", "2022-12-31", "12") + "]")});
  EXPECT_EQ(book.Sum("pnl:reinsurance:recoveries:non_performance", "2021-12-31"), 12);
  EXPECT_EQ(book.Sum("asset:reinsurance:lrc:csm", "2021-12-31"), 200);
}

std::string InYen(std::string line) { return line.insert(1, R"("currency":"JPY",)"); }
std::string Yen(const std::string& date, const std::string& fields) {
  return ev::Event("yen" + date, date,
                   "'exchange_rate_published':{'currency':'JPY'," + fields + "}");
}

TEST(ForeignGroups, EarnAtTheAverageRateAndCarryTheirCsmAtTheClosingOne) {
  TestBook book =
      At(0, {InYen(Term()), InYen(ev::Premium("1", "2021-01-01", "500")), ev::Close("2021-12-31")});
  EXPECT_THAT(book.Pending()["group_recognised2021-01-01"],
              HasSubstr("send exchange_rate_published"));
  book.Send({Yen("2021-01-01", "'rate':0.01"), Yen("2021-12-31", "'rate':0.02,'average':0.012")});
  EXPECT_THAT(book.Pending(), IsEmpty());
  EXPECT_EQ(book.Sum("asset:cash", "2021-12-31"), 5);
  EXPECT_EQ(book.Sum("pnl:revenue", "2021-12-31"), -(300 + 200) * 0.012);
  EXPECT_EQ(Csm(book, "2021-12-31"), 200 * 0.02);
  // The liability of 5 earned 6 and ends at zero.
  EXPECT_EQ(book.Sum("pnl:exchange_differences", "2021-12-31"), 1);
  book.Send({ev::Premium("euros", "2022-01-01", "5")});
  EXPECT_THAT(book.Pending()["euros"], HasSubstr("must be in JPY"));
}

TEST(WhatIsMissing, HoldsUpTheCloseOfThatGroupAndIsNamed) {
  const std::string close = ev::Close("2021-12-31");
  const auto waiting = [](const TestBook& book) {
    return ToJson(book.Ask<v1::ListPendingRequest>("{}"));
  };
  EXPECT_THAT(waiting(At(0, {SinglePremium(",'model':'VARIABLE_FEE'"), close})),
              testing::AllOf(HasSubstr("group g"), HasSubstr("send underlying_items_changed")));
}

TEST(WhatIsMissing, IsNotMadeUpForByAnEarlierPeriodOfTheYear) {
  const TestBook book(
      {ev::Event("o", "2021-01-01", "'book_opened':{'currency':'EUR','year_to_date_end_month':12}"),
       ev::Rate("2021-01-01", 0), SinglePremium(",'model':'VARIABLE_FEE'"),
       On("2021-03-31", "underlying_items_changed", "'fair_value_change':'5'"),
       ev::Close("2021-03-31"), ev::Close("2021-12-31")});
  EXPECT_THAT(book.Pending(), testing::ElementsAre(testing::Key("close-2021-12-31")));
}

TEST(WhatIsMissing, IsNamedByALaterCloseThoughItHeldUpTheRecognition) {
  TestBook book({ev::Open(), Term()});
  EXPECT_THAT(
      book.Send({ev::Close("2021-12-31")}).warnings(),
      testing::ElementsAre(HasSubstr("incomplete for group g: curve market is not published")));
}

TEST(WhatDoesNotBelongToAModel, IsRefusedOrWaits) {
  TestBook book({ev::Open(), ev::Rate("2021-01-01", 0)});
  for (const std::string& terms :
       {Motor("'finance_method':'LEVEL_YIELD'"), Motor("'no_csm_accretion':true"),
        Term(",'pool':'p','pool_share':1"), Term(",'policy':{'undiscounted_claims':true}"),
        Term(",'model':'VARIABLE_FEE','reinsurance':{}")}) {
    EXPECT_THAT(book.RefusalOf({terms}), HasSubstr("cannot go with this group's model")) << terms;
  }
  book.Send({Term(), On("2021-02-01", "recovery_received", "'amount':'5'"),
             On("2021-02-01", "amount_due", "'kind':'PREMIUM','amount':'5'"),
             On("2021-02-01", "underlying_items_changed", "'fair_value_change':'5'")});
  EXPECT_EQ(book.Pending().size(), 3);
}

TEST(Estimates, MayBeMonthlyFor120Years) {
  std::string amounts = "10";
  for (int month = 1; month < 1440; ++month) amounts += ",10";
  const TestBook book =
      At(0.03, {ev::Group("'coverage_end':'2140-12-31','estimates':[{'kind':'CLAIM','start':'2021-"
                          "01-31','step_months':1,'amounts':[" +
                              amounts + "]}]",
                          "LEVEL_YIELD")});
  EXPECT_NEAR(book.Sum("liability", "2021-01-01"),
              -10 * (1 - std::pow(1.03, -120)) / (std::pow(1.03, 1.0 / 12) - 1), kCent);
}

}  // namespace
}  // namespace accrete
