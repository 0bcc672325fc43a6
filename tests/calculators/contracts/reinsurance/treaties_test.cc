// What treaties recover. Each expected value is worked out beside it.
#include <gmock/gmock.h>

#include "tests/support/events.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using ev::Close;
using ev::Of;

// Three years of cover for a single premium, with equal claims at each year's end.
std::string ThreeYears(const std::string& group, int premium, int claim,
                       const std::string& more = "") {
  const std::string claims = std::to_string(claim);
  return Of(group, "2021-01-01", "group_recognised",
            "'curve':'market','coverage_end':'2023-12-31','estimates':[" +
                ev::Flows("PREMIUM", "2021-01-01", std::to_string(premium)) + "," +
                ev::Flows("CLAIM", kYear1, claims + "," + claims + "," + claims) + "]" + more);
}

std::string Ceding(const std::string& cessions) {
  return ",'reinsurance':{'cessions':[" + cessions + "]}";
}

std::string Funded(const std::string& group, int premium) {
  return Of(group, "2021-01-01", group == "re" ? "reinsurance_premium_paid" : "premium_received",
            "'amount':'" + std::to_string(premium) + "'");
}

// At the first year's end, for the two that are left.
std::string Revised(const std::string& group, const std::string& claims) {
  return Of(group, kYear1, "estimates_updated",
            "'cause':'NON_FINANCIAL','estimates':[" + ev::Flows("CLAIM", kYear2, claims) + "]");
}

// What is owed for the first accident year, at its end.
std::string Incurred(const std::string& group, const std::string& payments) {
  return Of(group, kYear1, "claims_estimated",
            "'accident_year':2021,'risk_adjustment':0,'payments':[" + payments + "]");
}

double Recovered(const TestBook& book, const std::string& date) {
  return book.Sum("asset:reinsurance:lrc:cash_flows:loss_component", date);
}

TEST(LaterLosses, SeveralGroupsWeighByTheirSharesAndNoneRecoversMoreThanItsLoss) {
  const auto recovered = [](const std::string& claims) {
    // Claims rise by 200 in each. That is all a loss for "a", and "b" has the CSM for it.
    return Recovered(
        At(0, {ThreeYears("a", 300, 100), ThreeYears("b", 900, 100),
               ThreeYears("re", 300, 50,
                          Ceding("{'group':'a','share':0.1},{'group':'b','share':0.4}")),
               Funded("a", 300), Funded("b", 900), Funded("re", 300), Revised("a", "200,200"),
               Revised("b", "200,200"), Revised("re", claims), Close(kYear1)}),
        kYear1);
  };
  EXPECT_EQ(recovered("100,100"), 100 * 20 / (20 + 80));
  EXPECT_EQ(recovered("900,900"), 200);
  EXPECT_EQ(recovered("10,10"), 0);
}

TEST(LaterLosses, ATreatyUnderPremiumAllocationKeepsToItsShare) {
  const TestBook book =
      At(0, {ThreeYears("a", 300, 100),
             ThreeYears("re", 90, 30,
                        ",'model':'PREMIUM_ALLOCATION'" + Ceding("{'group':'a','share':0.3}")),
             Funded("a", 300), Revised("a", "200,200"), Close(kYear1)});
  EXPECT_EQ(Recovered(book, kYear1), 60);
}

TEST(LaterLosses, WhatUnearnedPremiumsAbsorbIsNoLossToRecover) {
  for (const std::string model : {"", ",'model':'PREMIUM_ALLOCATION'"}) {
    // Claims to come rise from 200 to 900, against 600 of unearned premiums or 400 of CSM.
    const TestBook book = At(
        0, {ThreeYears("a", 900, 100, model),
            ThreeYears("re", 450, 50, Ceding("{'group':'a','share':0.5}")), Funded("a", 900),
            Funded("re", 450), Revised("a", "450,450"), Revised("re", "225,225"), Close(kYear1)});
    EXPECT_EQ(Recovered(book, kYear1), model.empty() ? 50 : 150);
  }
}

TEST(LossRecovery, NeedsTheTwoCoversToOverlap) {
  const auto year = [](const std::string& group, int of, int premium, const std::string& more) {
    const std::string y = std::to_string(of);
    return Of(group, "2021-01-01", "group_recognised",
              "'curve':'market','coverage_start':'" + y + "-01-01','coverage_end':'" + y +
                  "-12-31','estimates':[" +
                  ev::Flows("PREMIUM", "2021-01-01", std::to_string(premium)) + "," +
                  ev::Flows("CLAIM", y + "-12-31", "500") + "]" + more);
  };
  for (const std::string model : {"", ",'model':'PREMIUM_ALLOCATION'"}) {
    const auto recovered = [&](int ceded, int treaty) {
      return Recovered(
          At(0, {year("a", ceded, 300, ""),
                 year("re", treaty, 500, model + Ceding("{'group':'a','share':0.5}"))}),
          "2021-01-01");
    };
    EXPECT_EQ(recovered(2022, 2022), 100);
    EXPECT_EQ(recovered(2021, 2022), 0);
    EXPECT_EQ(recovered(2022, 2021), 0);
  }
}

TEST(LossRecovery, EndsWhenTheTreatyIsCommuted) {
  for (const std::string model : {"", ",'model':'PREMIUM_ALLOCATION'"}) {
    const TestBook book = At(
        0, {ThreeYears("a", 300, 200),
            ThreeYears("re", 150, 100, model + Ceding("{'group':'a','share':0.5}")),
            Funded("a", 300), Funded("re", 150), Close(kYear1),
            Of("re", "2022-03-31", "contracts_derecognised", "'reason':'EXTINGUISHED','share':1"),
            Close("2022-06-30")});
    EXPECT_EQ(Recovered(book, kYear1), 100);
    EXPECT_EQ(book.Sum("asset:reinsurance", "2022-06-30"), 0);
    EXPECT_EQ(Recovered(book, "2022-06-30"), 0);
  }
}

TEST(LossRecovery, InAnotherCurrencyIsTakenAtTheRateOfTheLossAndMovesWithTheRate) {
  const TestBook book =
      At(0, {ev::Dollar("2021-01-01", 0.8), ev::InDollars(ThreeYears("a", 300, 200)),
             ev::InDollars(Funded("a", 300)),
             ThreeYears("re", 150, 80,
                        ",'model':'PREMIUM_ALLOCATION'" + Ceding("{'group':'a','share':0.5}")),
             ev::Dollar(kYear1, 1), Close(kYear1)});
  // Half of USD 300, of which a third runs off.
  EXPECT_EQ(Recovered(book, "2021-01-01"), 120);
  EXPECT_EQ(Recovered(book, kYear1), 100);
  EXPECT_EQ(book.Sum("pnl:exchange_differences", kYear1, ",'filter':{'group':'re'}"), -150 * 0.2);
}

TEST(RetroactiveCover, ANetGainIsStillCsmAndItsChangesAreNot) {
  const TestBook book = At(0, {ThreeYears("re", 240, 100, ",'reinsurance':{'retroactive':true}"),
                               Funded("re", 240), Revised("re", "100,50"), Close(kYear1)});
  EXPECT_EQ(book.Sum("pnl", "2021-01-01"), 0);
  EXPECT_EQ(book.Sum("asset:reinsurance:lrc:csm", kYear1), -40);
  EXPECT_EQ(book.Sum("pnl:reinsurance:recoveries:past_service", kYear1), 50);
}

TEST(RetroactiveCover, ALowerPriceIsCsmAndAHigherOneBeyondTheGainAnExpense) {
  const auto paying = [](int premium) {
    return At(0, {ThreeYears("re", 240, 100, ",'reinsurance':{'retroactive':true}"),
                  Funded("re", premium), Close(kYear1)});
  };
  // Recoveries of 300 over three years.
  EXPECT_EQ(paying(210).Sum("pnl", kYear1), 100 - 90 / 3);
  EXPECT_EQ(paying(270).Sum("pnl", kYear1), 100 - 30 / 3);
  EXPECT_EQ(paying(350).Sum("pnl", kYear1), 100 + 50);
}

TEST(IncurredRecoveries, ADefaultThatIsPaidAfterAllIsReversed) {
  const std::string year = "'accident_year':2021,";
  const TestBook book =
      At(0, {ThreeYears("re", 300, 100, Ceding("")),
             Incurred("re", ev::Flows("CLAIM", kYear2, "1000") + "," +
                                ev::Flows("NON_PERFORMANCE", kYear2, "100")),
             Close(kYear1), Of("re", kYear2, "recovery_received", year + "'amount':'1030'"),
             Close(kYear2)});
  EXPECT_EQ(book.Sum("pnl:reinsurance:recoveries:non_performance", kYear2), -100);
  EXPECT_EQ(book.Sum("pnl:reinsurance:recoveries:past_service", kYear2), -30);
}

TEST(IncurredRecoveries, WhatIsReceivedIsNetOfTheDefaultAndSalvageIsPassedOn) {
  const std::string year = "'accident_year':2021,";
  const TestBook book =
      At(0, {ThreeYears("re", 300, 100, Ceding("")),
             Incurred("re", ev::Flows("CLAIM", kYear2, "300,300") + "," +
                                ev::Flows("NON_PERFORMANCE", kYear2, "60,60") + "," +
                                ev::Flows("SALVAGE", kYear2, "25")),
             Close(kYear1), Of("re", "2022-06-01", "recovery_received", year + "'amount':'240'"),
             Of("re", "2022-07-01", "reinsurance_salvage_paid", year + "'amount':'25'"),
             Close(kYear2)});
  EXPECT_EQ(book.Sum("asset:reinsurance:lic", kYear1), 480 - 25);
  EXPECT_EQ(book.Sum("asset:reinsurance:lic", kYear2), 240);
  EXPECT_EQ(book.Sum("pnl:reinsurance:recoveries", kYear2), -455);
}

TEST(IncurredRecoveries, OnlyATreatyHasDefaults) {
  const TestBook book = At(
      0, {ThreeYears("a", 300, 100), Incurred("a", ev::Flows("CLAIM", kYear2, "9") + "," +
                                                       ev::Flows("NON_PERFORMANCE", kYear2, "1"))});
  EXPECT_THAT(book.Pending(), testing::ElementsAre(testing::Pair(
                                  testing::_, testing::HasSubstr("only reinsurance held"))));
}

}  // namespace
}  // namespace accrete
