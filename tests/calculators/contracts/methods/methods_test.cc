// The methods for which no paper prints a table. Each expected value is worked out beside it.
#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/events.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using ev::Close;
using ev::On;
using std::pow;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::string TwoClaims(const std::string& dependent) {
  return ev::Flows("CLAIM", kYear3, "100") +
         ",{'kind':'CLAIM','start':'2023-12-31','asset_dependent':true,'amounts':[" + dependent +
         "]}";
}

// Rates fall from 5% to 3% after a year, and the claim that depends on assets from 1,000 to 950.
TestBook Falling(const std::string& method) {
  return At(0.05, {ev::Group("'coverage_end':'2023-12-31','estimates':[" +
                                 ev::Flows("PREMIUM", "2021-01-01", "1200") + "," +
                                 TwoClaims("1000") + "]",
                             method),
                   ev::Premium("1", "2021-01-01", "1200"), ev::Rate(kYear1, 0.03),
                   On(kYear1, "estimates_updated",
                      "'cause':'FINANCIAL','estimates':[" + TwoClaims("950") + "]"),
                   Close(kYear1), Close(kYear2), Close(kYear3)});
}

TEST(Split, OnlyTheFlowsThatDoNotDependOnAssetsStayLocked) {
  const TestBook book = Falling("SPLIT");
  EXPECT_NEAR(book.Sum("oci", kYear1), 100 / pow(1.03, 2) - 100 / pow(1.05, 2), kCent);
  EXPECT_NEAR(book.Sum("pnl:finance:catch_up", kYear1), 950 / pow(1.03, 2) - 1000 / pow(1.05, 2),
              kCent);
  EXPECT_NEAR(book.Sum("oci", kYear2), 100 / 1.03 - 100 / 1.05, kCent);
  EXPECT_EQ(book.Sum("oci", kYear3), 0);
}

// A bond that earns 10% for three years. At 5% it is worth this much more after one, and after two.
const double kGain1 = 1331 / pow(1.05, 2) - 1100;
const double kGain2 = 1331 / 1.05 - 1210;

// It pays 90% of what that bond does.
TestBook Backed(const std::string& classification, const std::string& method,
                const std::string& terms) {
  return At(0.1, {ev::Bond(classification, "1000", "'face':'1331','maturity':'2023-12-31'"),
                  ev::Group("'coverage_end':'2023-12-31','pool':'p','estimates':[" +
                                ev::Flows("PREMIUM", "2021-01-01", "1000") + "," +
                                ev::Flows("INVESTMENT_COMPONENT", kYear3, "1197.9") + "]," + terms,
                            method),
                  ev::Premium("1", "2021-01-01", "1000"), ev::Rate(kYear1, 0.05), Close(kYear1)});
}

void RunOff(TestBook& book) {
  book.Send({Close(kYear2),
             On(kYear3, "benefit_paid", "'amount':'1197.90','investment_component':'1197.90'"),
             Close(kYear3)});
}

constexpr const char* kShares = "'mirroring':{'expected_share':0.9,'contractual_share':0.5}";

TEST(Mirroring, TheExpectedShareTakesTheBasisOfTheItems) {
  TestBook at_cost = Backed("AMORTISED_COST", "MIRRORING", kShares);
  EXPECT_NEAR(at_cost.Sum("liability:lrc:cash_flows", kYear1), -0.9 * 1100, kCent);
  EXPECT_EQ(at_cost.Sum("oci", kYear1), 0);
  RunOff(at_cost);
  EXPECT_NEAR(at_cost.Sum("liability:lrc:cash_flows", kYear2), -0.9 * 1210, kCent);
  EXPECT_EQ(at_cost.Sum("liability", kYear3), 0);

  const TestBook in_oci = Backed("FVOCI", "MIRRORING", kShares);
  EXPECT_NEAR(in_oci.Sum("liability:lrc:cash_flows", kYear1), -0.9 * (1100 + kGain1), kCent);
  EXPECT_NEAR(in_oci.Sum("oci:insurance", kYear1), 0.9 * kGain1, kCent);
  EXPECT_EQ(Backed("FVPL", "MIRRORING", kShares).Sum("oci", kYear1), 0);
}

TEST(Mirroring, TheFasbFormTakesOnlyTimingDifferencesOnTheContractualShare) {
  EXPECT_NEAR(Backed("FVOCI", "MIRRORING_FASB", kShares).Sum("oci:insurance", kYear1), 0.5 * kGain1,
              kCent);
  const std::string account = "liability:lrc:cash_flows:mirroring";
  EXPECT_NEAR(Backed("AMORTISED_COST", "MIRRORING_FASB", kShares).Sum(account, kYear1),
              0.5 * kGain1, kCent);
  EXPECT_EQ(
      Backed("AMORTISED_COST", "MIRRORING_FASB",
             "'mirroring':{'expected_share':0.9,'contractual_share':0.5,'pays_fair_value':true}")
          .Sum(account, kYear1),
      0);
}

constexpr const char* kHeld = "'model':'VARIABLE_FEE','pool_share':1";

std::string Return(const std::string& date, const std::string& amount) {
  return On(date, "underlying_items_changed", "'fair_value_change':'" + amount + "'");
}

std::string Change(const std::string& date, const std::string& method,
                   const std::string& more = "") {
  return On(date, "finance_method_changed",
            "'reason':'As the board decided.','finance_method':'" + method + "'" + more);
}

TEST(CurrentPeriodBookYield, MatchesTheIncomeOfItemsAtAmortisedCost) {
  const TestBook book = Backed("AMORTISED_COST", "CURRENT_PERIOD_BOOK_YIELD", kHeld);
  EXPECT_EQ(book.Sum("pnl:finance", kYear1), 100);
  EXPECT_NEAR(book.Sum("oci:insurance", kYear1), kGain1, kCent);
}

TEST(CurrentPeriodBookYield, IsRefusedUnlessTheItemsAreHeld) {
  TestBook book = At(0.1, {});
  const std::string terms = "'coverage_end':'2023-12-31','pool':'p','estimates':[" +
                            ev::Flows("PREMIUM", "2021-01-01", "1") + "]";
  EXPECT_THAT(
      book.RefusalOf({ev::Group(terms + ",'model':'VARIABLE_FEE'", "CURRENT_PERIOD_BOOK_YIELD")}),
      HasSubstr("must be held; give pool_share"));
  EXPECT_THAT(book.RefusalOf({ev::Group(terms, "CURRENT_PERIOD_BOOK_YIELD")}),
              HasSubstr("cannot go with this group's model"));
}

// The bond of 1,000 earns 10% for three years. The contracts get 1,090 after the first.
TestBook Outlived(const std::string& method, const std::string& end, const TextLines& more) {
  TestBook book =
      At(0.1, {ev::Bond("FVOCI", "1000", "'face':'1331','maturity':'2023-12-31'"),
               ev::Group("'pool':'p','coverage_end':'" + end + "','estimates':[" +
                             ev::Flows("PREMIUM", "2021-01-01", "1000") + "," +
                             ev::Flows("INVESTMENT_COMPONENT", end, "1090") + "]," + kHeld,
                         method),
               ev::Premium("1", "2021-01-01", "1000"), ev::Rate("2022-06-30", 0.02), Close(kYear2),
               Close(kYear3)});
  book.Send(more);
  return book;
}

TEST(VariableFee, TheItemsCountOnlyUntilTheContractsEnd) {
  for (const char* method : {"CURRENT", "CURRENT_PERIOD_BOOK_YIELD"}) {
    const TestBook matured =
        Outlived(method, kYear1,
                 {On(kYear1, "benefit_paid", "'amount':'1090','investment_component':'1090'")});
    const TestBook transferred =
        Outlived(method, kYear3,
                 {On(kYear1, "contracts_derecognised",
                     "'reason':'TRANSFERRED','share':1,'consideration':'1090'")});
    for (const TestBook* book : {&matured, &transferred}) {
      EXPECT_EQ(book->Sum("pnl:finance", kYear3), 100) << method;
      EXPECT_NEAR(book->Sum("pnl:revenue", kYear3), -10, kCent) << method;
      EXPECT_EQ(book->Sum("oci:insurance", kYear3), 0) << method;
    }
  }
}

TEST(VariableFee, AShareOfAPoolWithoutLotsWaitsForThem) {
  TestBook book = At(0.1, {ev::Group("'pool':'p','coverage_end':'2023-12-31','estimates':[" +
                                     ev::Flows("PREMIUM", "2021-01-01", "1000") + "]," + kHeld),
                           Close(kYear1)});
  EXPECT_THAT(book.Pending()["close-2021-12-31"], HasSubstr("its pool has had no lots"));
  book.Send({Return(kYear1, "0")});
  EXPECT_THAT(book.Pending(), IsEmpty());
  book.Send({ev::Reverse("undo", "underlying_items_changed2021-12-31"),
             ev::Bond("FVOCI", "1000", "'face':'1331','maturity':'2023-12-31'")});
  EXPECT_THAT(book.Pending(), IsEmpty());
  EXPECT_EQ(book.Sum("pnl:finance", kYear1), 100);
}

TEST(VariableFee, UnderAYieldTheMarginEarnsThatYieldToo) {
  TestBook book = Backed("FVPL", "LEVEL_YIELD", "'model':'VARIABLE_FEE'");
  book.Send({Return(kYear1, "207.26")});
  // 10% on 900 and on the CSM of 100. A tenth of the gain is fee, and a third of that is released.
  EXPECT_NEAR(book.Sum("pnl:finance", kYear1), 100 + 0.1 * kGain1 / 3, 2 * kCent);
  EXPECT_NEAR(book.Sum("pnl:finance", kYear1) + book.Sum("oci", kYear1), 207.26, 1e-9);
  book.Send({Return(kYear2, "60.36"), Return(kYear3, "63.38")});
  RunOff(book);
  EXPECT_EQ(book.Sum("oci", kYear3), 0);
}

TEST(VariableFee, TheMarginEarnsTheYieldOnlyUntilTheLastOutflow) {
  const TestBook book =
      At(0.1, {ev::Group("'model':'VARIABLE_FEE','coverage_end':'2023-12-31','estimates':[" +
                             ev::Flows("CLAIM", kYear1, "110") + "," +
                             ev::Flows("PREMIUM", kYear2, "1210") + "]",
                         "LEVEL_YIELD"),
               ev::Premium("1", kYear2, "1210"), Return(kYear2, "0"), Close(kYear2)});
  // The CSM is 1,000 - 100. The flows accrete by 10 - 210, so the fee is 200, and one year's
  // interest 90. A third of the margin is left.
  EXPECT_NEAR(book.Sum("oci", kYear2), (200 - 90) / 3.0, kCent);
}

TEST(MethodChange, WhenTheItemsAreNoLongerHeldTheirOciRunsOffOnFrozenAssumptions) {
  TestBook book = Backed("FVOCI", "CURRENT_PERIOD_BOOK_YIELD", kHeld);
  const BalanceMap before = book.Balances(kYear1);
  // Rates move again, which the run-off must not follow.
  book.Send({Change("2022-01-01", "LEVEL_YIELD"), ev::Rate(kYear2, 0.2), Return(kYear2, "-98.09"),
             Return(kYear3, "221.83")});
  RunOff(book);
  ASSERT_THAT(book.Pending(), IsEmpty());
  EXPECT_EQ(book.Balances(kYear1), before);
  EXPECT_NEAR(book.Sum("pnl:finance:method_change", kYear2), kGain1 - kGain2, kCent);
  // The new yield starts from the current value, so it is 5%.
  EXPECT_NEAR(book.Group(kYear2).pnl_yield(), 0.05, 1e-5);
  EXPECT_EQ(book.Sum("oci:insurance", kYear3), 0);

  const std::string year = "'from':'2022-01-01','as_of':'2022-12-31'";
  const Disclosure note = book.Disclose("method_changes", year);
  EXPECT_THAT(note.at("frozen_oci"), ElementsAre(-10726, 0));
  EXPECT_NEAR(static_cast<double>(note.at("carrying_amount")[0]) / 100,
              (0.9 + 0.1 * 2 / 3) * (1100 + kGain1), kCent);
  EXPECT_THAT(book.Ask<v1::GetDisclosuresRequest>("{" + year + "}").notes(),
              testing::Contains(HasSubstr("from CURRENT_PERIOD_BOOK_YIELD to LEVEL_YIELD")));
}

TEST(MethodChange, WhenTheItemsAreBoughtTheOciOfTheYieldRunsOffAsItWouldHave) {
  TestBook book = Backed("FVPL", "LEVEL_YIELD", "'model':'VARIABLE_FEE'");
  book.Send({Return(kYear1, "207.26"),
             Change("2022-03-01", "CURRENT_PERIOD_BOOK_YIELD", ",'pool_share':1")});
  RunOff(book);
  // The items are at FVPL, so only the old OCI is left: the cash flows' part, and half of the
  // fee's.
  EXPECT_NEAR(book.Sum("oci", kYear2), 0.9 * kGain2 + 0.1 * kGain1 * 2 / 3 / 2, 2 * kCent);
  EXPECT_EQ(book.Sum("oci", kYear3), 0);
}

TEST(MethodChange, OfPolicyMovesOpeningEquityAndThenClosesAsIfItAlwaysApplied) {
  TestBook changed = Falling("LOCKED_IN");
  const BalanceMap before = changed.Balances(kYear1);
  changed.Send({Change("2022-06-01", "CURRENT")});
  EXPECT_EQ(changed.Balances(kYear1), before);
  EXPECT_NEAR(changed.Sum("equity:retained_earnings", kYear2),
              1050 / pow(1.03, 2) - 1050 / pow(1.05, 2), kCent);
  const auto year2 = [](const TestBook& book) {
    const auto report =
        book.Ask<v1::GetReportRequest>("{'periods':{'from':'2022-01-01','as_of':'2022-12-31'}}");
    std::string text;
    for (const v1::Statement& statement : report.statements()) text += statement.DebugString();
    return text;
  };
  EXPECT_EQ(year2(changed), year2(Falling("CURRENT")));
}

TEST(MethodChange, ThatDoesNotFitWaits) {
  TestBook book = Falling("LOCKED_IN");
  book.Send({Change("2022-06-01", "BOOK_YIELD"), Change("2022-07-01", "LOCKED_IN")});
  EXPECT_THAT(book.Pending()["finance_method_changed2022-06-01"],
              HasSubstr("the group names none"));
  EXPECT_THAT(book.Pending()["finance_method_changed2022-07-01"], HasSubstr("already follows"));
}

TEST(Compare, SetsRefinementsAndThePostedBookSideBySide) {
  const auto response = Backed("FVPL", "LOCKED_IN", kShares)
                            .Ask<v1::CompareRequest>(
                                "{'methods':['CURRENT_PERIOD_BOOK_YIELD'],'treatments':[{},{'"
                                "method':'LOCKED_IN','blend_with_current':true}]}");
  const auto oci = [&](int i) {
    return std::stod(response.alternatives(i).statements(1).lines(1).amounts(0));
  };
  EXPECT_THAT(response.alternatives(0).notes(), testing::Contains(HasSubstr("does not fit")));
  EXPECT_EQ(response.alternatives(1).label(), "POSTED");
  EXPECT_NEAR(oci(1), -0.9 * kGain1, kCent);
  // The whole pool is at FVPL, so the blend is all current.
  EXPECT_EQ(response.alternatives(2).label(), "LOCKED_IN+blend_with_current");
  EXPECT_EQ(oci(2), 0);
}

}  // namespace
}  // namespace accrete
