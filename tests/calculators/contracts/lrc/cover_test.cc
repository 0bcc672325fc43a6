// How premiums and margins are earned over the cover. Each expected value is worked out beside it.
#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/events.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using ev::Close;
using ev::On;
using testing::HasSubstr;

std::string Covering(const std::string& until, const std::string& estimates,
                     const std::string& more) {
  return On(
      "2021-01-01", "group_recognised",
      "'curve':'market','coverage_end':'" + until + "','estimates':[" + estimates + "]" + more);
}

const char* const kAllocated = ",'model':'PREMIUM_ALLOCATION'";
const char* const kFinanced = ",'model':'PREMIUM_ALLOCATION','policy':{'financing_component':true}";

double RevenueTo(const TestBook& book, const std::string& date) {
  return -book.Sum("pnl:revenue", date);
}

TEST(FinancingComponent, APremiumInAdvanceEarnsTheLockedRateWhateverRatesDo) {
  const TestBook book =
      At(0.04, {Covering(kYear3,
                         ev::Flows("PREMIUM", "2021-01-01", "3000") + "," +
                             ev::Flows("ACQUISITION", "2021-01-01", "300"),
                         kFinanced),
                ev::Premium("p", "2021-01-01", "3000"),
                On("2021-01-01", "expense_paid", "'kind':'ACQUISITION','amount':'300'"),
                ev::Rate("2021-06-30", 0.09), Close(kYear1), Close(kYear2), Close(kYear3)});
  // Each year earns a third of the premium, with its interest. The costs are a tenth of all that.
  EXPECT_EQ(RevenueTo(book, kYear1), 1040);
  EXPECT_EQ(book.Sum("pnl:finance:accretion", kYear1), 108);
  EXPECT_EQ(book.Sum("liability", kYear1), -0.9 * 2080);
  EXPECT_NEAR(RevenueTo(book, kYear2), 1040 + 1081.6, kCent);
  EXPECT_NEAR(RevenueTo(book, kYear3), 1040 + 1081.6 + 1124.864, kCent);
  EXPECT_NEAR(book.Sum("pnl:service_expense", kYear3), 104 + 108.16 + 112.4864, kCent);
  EXPECT_EQ(book.Sum("liability", kYear3), 0);
}

TEST(FinancingComponent, APremiumInArrearsIsEarnedAtItsPresentValue) {
  const TestBook book = At(0.1, {Covering(kYear1, ev::Flows("PREMIUM", kYear3, "1210"), kFinanced),
                                 ev::Premium("p", kYear3, "1210"), Close(kYear2), Close(kYear3)});
  // The cover ends two years before it is paid, and a year before the first close.
  EXPECT_EQ(RevenueTo(book, kYear3), 1000);
  EXPECT_EQ(book.Sum("liability", kYear2), 1100);
  EXPECT_EQ(book.Sum("liability", kYear3), 0);
}

TEST(FinancingComponent, GoesWithNoOtherModel) {
  EXPECT_THAT(At(0, {}).RefusalOf({Covering(kYear1, ev::Flows("PREMIUM", kYear1, "1"),
                                            ",'policy':{'financing_component':true}")}),
              HasSubstr("financing_component cannot go with"));
}

TEST(CancelledCover, ThoseWhoStayGoOnEarningTheirOwnPremiums) {
  for (const std::string how :
       {"'reason':'EXTINGUISHED'", "'reason':'TRANSFERRED','consideration':'150'"}) {
    TestBook book = At(0, {Covering(kYear1, ev::Flows("PREMIUM", "2021-01-01", "1200"), kAllocated),
                           ev::Premium("p", "2021-01-01", "1200"),
                           On("2021-06-30", "contracts_derecognised", how + ",'share':0.25"),
                           Close("2021-06-30"), Close("2021-09-30"), Close(kYear1)});
    if (!how.ends_with("'150'"))
      book.Send({On("2021-07-20", "premium_received", "'amount':'-150','due':'2021-06-30'")});
    EXPECT_EQ(RevenueTo(book, "2021-06-30"), 600);
    EXPECT_EQ(RevenueTo(book, "2021-09-30"), 600 + 225);
    EXPECT_EQ(book.Sum("liability", kYear1), 0);
  }
}

TEST(CancelledCover, PremiumsInArrearsCountByAnUpdateOrByTheirDueDate) {
  // Half of the year's 1,200 is still owed.
  for (const std::string& arrears :
       {On("2021-07-01", "estimates_updated",
           "'cause':'NON_FINANCIAL','estimates':[" + ev::Flows("PREMIUM", kYear1, "600") + "]"),
        On(kYear1, "premium_received", "'amount':'600','due':'2021-06-30'")}) {
    const TestBook book =
        At(0, {Covering(kYear1, ev::Flows("PREMIUM", kYear1, "1200"), kAllocated),
               On("2021-06-30", "contracts_derecognised", "'reason':'EXTINGUISHED','share':1"),
               arrears, Close("2021-07-31")});
    EXPECT_EQ(RevenueTo(book, "2021-07-31"), 600) << arrears;
  }
}

TEST(CancelledCover, ATrancheThatJoinsAnEmptyGroupEarnsOverItsOwnCover) {
  for (const char* model : {"", kAllocated}) {
    const std::string units = *model == 0 ? "," + ev::Flows("COVERAGE_UNITS", kYear2, "1") : "";
    const auto own = [&](const std::string& amount) {
      return *model == 0
                 ? ",{'kind':'COVERAGE_UNITS','start':'2021-09-30','step_months':3,'amounts':[" +
                       amount + "]}"
                 : "";
    };
    const TestBook book =
        At(0, {Covering(kYear2, ev::Flows("PREMIUM", "2021-01-01", "1200") + units, model),
               ev::Premium("p", "2021-01-01", "1200"),
               On("2021-03-31", "contracts_derecognised", "'reason':'EXTINGUISHED','share':1"),
               Close("2021-06-30"),
               On("2021-07-01", "contracts_added",
                  "'coverage_end':'2021-12-31','estimates':[" +
                      ev::Flows("PREMIUM", "2021-07-01", "600") + own("1,1") + "]"),
               ev::Premium("q", "2021-07-01", "600"), Close("2021-09-30"), Close(kYear1)});
    EXPECT_EQ(RevenueTo(book, "2021-06-30"), 1200);
    EXPECT_EQ(RevenueTo(book, "2021-09-30"), 1500);
    EXPECT_EQ(RevenueTo(book, kYear1), 1800);
  }
}

// A premium of 900 for two years, with no claims.
TextLines ByUnits(const std::string& units, const std::string& model) {
  return {Covering(kYear2,
                   ev::Flows("PREMIUM", "2021-01-01", "900") + "," +
                       ev::Flows("COVERAGE_UNITS", kYear1, units),
                   model),
          ev::Premium("p", "2021-01-01", "900"), Close(kYear1), Close(kYear2)};
}

TEST(CoverageUnits, ThoseAfterTheCoverCountByItsEndWithAWarning) {
  for (const char* model : {"", kAllocated}) {
    const TestBook book = At(0, ByUnits("100,100,100", model));
    EXPECT_EQ(RevenueTo(book, kYear1), 300);
    EXPECT_EQ(RevenueTo(book, kYear2), 900);
    EXPECT_THAT(book.Group(kYear2).warning(), HasSubstr("after the end of its cover"));
  }
}

TEST(CoverageUnits, ThoseReallyProvidedCountUnderEitherModelButNotInAClosedPeriod) {
  const auto stated = [](const std::string& date, const std::string& from) {
    return On(date, "estimates_updated",
              "'cause':'NON_FINANCIAL','coverage_units_from':'" + from + "','estimates':[" +
                  ev::Flows("COVERAGE_UNITS", kYear1, "50,400") + "]");
  };
  for (const char* model : {"", kAllocated}) {
    const auto with = [&](const std::string& update) {
      TestBook book = At(0, ByUnits("100,100", model));
      book.Send({update});
      return book;
    };
    EXPECT_EQ(RevenueTo(with(stated(kYear1, "2021-01-01")), kYear1), 900 * 50 / 450);
    EXPECT_EQ(RevenueTo(with(stated(kYear1, "2022-01-01")), kYear1), 900 * 100 / 500);
    const TestBook late = with(stated("2022-06-30", "2021-01-01"));
    EXPECT_EQ(RevenueTo(late, kYear1), 450);
    EXPECT_THAT(late.Group(kYear2).warning(),
                HasSubstr("reaches back before the close of 2021-12-31"));
  }
}

TEST(CoverageUnits, AnUpdateThatForgetsThoseToComeDrawsAWarning) {
  for (const char* model : {"", kAllocated}) {
    const auto warning = [&](const std::string& units) {
      TestBook book = At(0, ByUnits("100,100", model));
      book.Send({On(kYear1, "estimates_updated",
                    "'cause':'NON_FINANCIAL','coverage_units_from':'2021-01-01','estimates':[" +
                        ev::Flows("COVERAGE_UNITS", kYear1, units) + "]")});
      return book.Group(kYear1).warning();
    };
    EXPECT_THAT(warning("40"), HasSubstr("no units for the rest of the cover"));
    EXPECT_EQ(warning("40,100"), "");
  }
}

TEST(CoverThatStartsLater, ATranchesCostsWaitForItsOwnCover) {
  const std::string costs = ev::Flows("PREMIUM", "2021-10-01", "600") + "," +
                            ev::Flows("ACQUISITION", "2021-10-01", "60") + "," +
                            ev::Flows("COVERAGE_UNITS", kYear2, "100");
  const auto joined = [&](const std::string& model) {
    TestBook book = At(0, ByUnits("100,100", model));
    book.Send({On("2021-10-01", "contracts_added",
                  "'coverage_start':'2022-01-01','coverage_end':'2022-12-31','estimates':[" +
                      costs + "]"),
               ev::Premium("q", "2021-10-01", "600"),
               On("2021-10-01", "expense_paid", "'kind':'ACQUISITION','amount':'60'"),
               Close("2022-06-30")});
    return book;
  };
  const TestBook general = joined("");
  EXPECT_EQ(general.Sum("pnl:service_expense:acquisition_costs", kYear1), 0);
  EXPECT_EQ(general.Sum("pnl:service_expense:acquisition_costs", "2022-06-30"), 30);
  // Premium allocation spreads them over the group's coverage units, of which a third has passed.
  EXPECT_EQ(joined(kAllocated).Sum("pnl:service_expense:acquisition_costs", kYear1), 20);
}

TEST(CoverThatStartsLater, MustLieWithinTheContractsAndBeforeTheirUnits) {
  const auto refusal = [](const std::string& start) {
    return At(0, {}).RefusalOf({ByUnits("1,1", ",'coverage_start':'" + start + "'").front()});
  };
  EXPECT_THAT(refusal("2020-12-31"), HasSubstr("must be from the recognition"));
  EXPECT_THAT(refusal("2023-01-01"), HasSubstr("must be from the recognition"));
  EXPECT_THAT(refusal("2022-01-01"), HasSubstr("after the first COVERAGE_UNITS"));
}

TEST(LifetimeRevenue, APremiumThatNeverComesTakesBackWhatItHadEarned) {
  const TestBook book = At(0, {Covering(kYear3,
                                        ev::Flows("PREMIUM", "2021-01-01", "300") + "," +
                                            ev::Flows("CLAIM", kYear1, "100,100,100"),
                                        ""),
                               Close(kYear1), Close(kYear2), Close(kYear3)});
  EXPECT_EQ(RevenueTo(book, kYear3), 0);
  EXPECT_EQ(book.Sum("pnl:service_expense", kYear3), 0);
}

TEST(LifetimeRevenue, CommissionThatIsPaidAfterTheCoverIsAnExpenseOnceAndNoRevenue) {
  TestBook book = At(0, ByUnits("1,1", ""));
  book.Send(
      {On("2023-02-01", "expense_paid", "'kind':'ACQUISITION','amount':'70'"), Close(kYear3)});
  EXPECT_EQ(RevenueTo(book, kYear3), 900);
  EXPECT_EQ(book.Sum("pnl:service_expense", kYear3), 70);
}

// USD 1,000 for two years, at 0.80 on the first day.
TextLines InDollars(const TextLines& more) {
  TextLines lines = {
      ev::Dollar("2021-01-01", 0.8),
      ev::InDollars(Covering(kYear2, ev::Flows("PREMIUM", "2021-01-01", "1000"), kAllocated)),
      ev::InDollars(ev::Premium("p", "2021-01-01", "1000")), Close(kYear1), Close(kYear2)};
  lines.insert(lines.end(), more.begin(), more.end());
  return lines;
}

TEST(AverageRates, OneFromThePeriodsLastDaysCountsAndNeverCarriesOver) {
  const std::string friday = ev::Dollar("2021-12-30", 1, ",'average':0.95");
  const TestBook book = At(0, InDollars({friday}));
  EXPECT_EQ(RevenueTo(book, kYear1), 475);
  EXPECT_EQ(RevenueTo(book, kYear2), 475 + 500);
  EXPECT_EQ(RevenueTo(At(0, InDollars({friday, ev::Dollar(kYear1, 1.1)})), kYear1), 475);
  EXPECT_EQ(
      RevenueTo(
          At(0, InDollars({ev::Dollar("2021-11-30", 1, ",'average':0.5"), ev::Dollar(kYear1, 1)})),
          kYear1),
      450);
}

TEST(PrepaidCosts, InAnotherCurrencyKeepTheirRateUntilTheirGroupTakesThem) {
  TestBook book = At(0, {ev::Dollar("2020-11-01", 0.7),
                         ev::InDollars(On("2020-11-01", "acquisition_prepaid", "'amount':'100'"))});
  EXPECT_EQ(book.Sum("asset:acquisition_costs", kYear1), 70);
  book.Send(InDollars({}));
  EXPECT_EQ(book.Sum("asset:acquisition_costs", kYear1), 0);
  EXPECT_EQ(book.Sum("pnl:service_expense", kYear2), 80);
  EXPECT_EQ(book.Sum("pnl:exchange_differences", kYear2), -10);
}

TEST(PrepaidCosts, InAnotherCurrencyAreWrittenDownAndBackAtTheirOwnRate) {
  const auto impaired = [](const std::string& date, const std::string& amount) {
    return ev::InDollars(On(date, "acquisition_impaired", "'amount':'" + amount + "'"));
  };
  const TestBook book =
      At(0, {ev::Dollar("2021-01-01", 0.8),
             ev::InDollars(On("2021-01-01", "acquisition_prepaid", "'amount':'100'")),
             ev::Dollar(kYear1, 1), impaired(kYear1, "100"), impaired(kYear2, "-25")});
  EXPECT_EQ(book.Sum("pnl:service_expense", kYear1), 80);
  EXPECT_EQ(book.Sum("asset:acquisition_costs", kYear2), 20);
  EXPECT_EQ(book.Sum("pnl:exchange_differences", kYear2), 0);
}

}  // namespace
}  // namespace accrete
