// Shocks, against workings by hand and against a copy that is sent their events.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <array>

#include "tests/support/events.h"
#include "tests/support/random_book.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

using Shocked = v1::GetSensitivitiesResponse;

Shocked Shocking(const TestBook& book, const std::string& shock, const std::string& more = "") {
  return book.Ask<v1::GetSensitivitiesRequest>("{'shocks':[{'name':'" + shock + "'}]" + more + "}");
}

// Profit, OCI, equity and the CSM.
std::string TextOf(const Shocked::Change& change) {
  return fmt::format("{} {} {} {}", change.profit(), change.oci(), change.equity(), change.csm());
}

std::string TotalOf(const TestBook& book, const std::string& shock, const std::string& more = "") {
  return TextOf(Shocking(book, shock, more).rows(0).total());
}

// A single premium of 1,000, and a claim at the end of the second year. Half of the CSM is
// released.
TextLines OneClaim(int claim, const std::string& method = "CURRENT") {
  return {ev::Group(fmt::format("'coverage_end':'2022-12-31','estimates':[{},{},{}]",
                                ev::Flows("PREMIUM", "2021-01-01", "1000"),
                                ev::Flows("CLAIM", kYear2, std::to_string(claim)),
                                ev::Flows("COVERAGE_UNITS", kYear1, "1,1")),
                    method),
          ev::Premium("p", "2021-01-01", "1000"), ev::Close(kYear1)};
}

TEST(Sensitivities, ARateShockGoesWhereTheMethodPutsItAlsoOnALockedOrUnclosedDay) {
  // 1,100 / 1.10 less 1,100 / 1.11.
  EXPECT_EQ(TotalOf(At(0.1, OneClaim(1100)), "rates+100bp"), "9.01 0.00 9.01 0.00");
  TestBook book = At(0.1, OneClaim(1100, "LOCKED_IN"));
  book.Send({ev::Lock("lock", kYear1), ev::Close("2022-06-30"), ev::Close(kYear2)});
  EXPECT_EQ(TotalOf(book, "rates+100bp", ",'as_of':'2021-12-31'"), "0.00 9.01 9.01 0.00");
  // 1,100 / 1.10^0.25 = 1,074.10, less 1,100 / 1.09^0.25 = 1,076.55.
  EXPECT_EQ(TotalOf(book, "rates-100bp", ",'as_of':'2022-09-30'"), "0.00 -2.45 -2.45 0.00");
}

TEST(Sensitivities, ABondKeepsItsSpreadWhetherOrNotItIsPricedThatDay) {
  // Bought at the curve's 10%, and worth 1,000 at the close.
  const TextLines held = {ev::Bond("FVOCI", "909.09", "'face':'1210','maturity':'2023-12-31'"),
                          ev::Close(kYear1)};
  TestBook priced = At(0.1, held);
  priced.Send({ev::OfLot(kYear1, "asset_priced", "'value':'1000'")});
  for (const TestBook& book : {At(0.1, held), priced}) {
    // 1,210 / 1.11^2, and 1,000 * exp(-0.005 * 2).
    EXPECT_EQ(TextOf(Shocking(book, "rates+100bp").rows(0).investments()),
              "0.00 -17.94 -17.94 0.00");
    EXPECT_EQ(TotalOf(book, "spreads+50bp"), "0.00 -9.95 -9.95 0.00");
  }
  // A coupon that is fixed on the day follows the shock, so the bond stays at par.
  const TestBook floating =
      At(0.1, {ev::Bond("FVPL", "1000",
                        "'face':'1000','maturity':'2023-12-31','coupon':0.1,'coupons_per_year':1,'"
                        "floating':{'index':'market','margin':0}"),
               ev::OfLot(kYear1, "asset_priced", "'value':'1000'"), ev::Close(kYear1)});
  EXPECT_EQ(TotalOf(floating, "rates+100bp"), "0.00 0.00 0.00 0.00");
}

TEST(Sensitivities, PricesAndCurrenciesMoveOnlyWhatHasThem) {
  const auto lot = [](const std::string& name, const std::string& kind, const std::string& fields) {
    return ev::Event(
        name, "2021-01-01",
        fmt::format("'asset_bought':{{'pool':'{0}','lot':'{0}','classification':'{1}',{2}}}", name,
                    kind, fields));
  };
  const TestBook book =
      At(0, {ev::Dollar("2021-01-01", 0.5),
             lot("shares", "FVOCI", "'cost':'100','equity':{'units':3}"),
             lot("house", "FVPL", "'cost':'500','property':{}"),
             ev::InDollars(lot("abroad", "FVPL", "'cost':'80','equity':{'units':1}")),
             ev::Close(kYear1)});
  EXPECT_EQ(TotalOf(book, "equities-20%"), "-8.00 -20.00 -28.00 0.00");
  EXPECT_EQ(TotalOf(book, "property-10%"), "-50.00 0.00 -50.00 0.00");
  EXPECT_EQ(TotalOf(book, "USD-10%"), "-4.00 0.00 -4.00 0.00");
  std::vector<std::string> usual;
  const Shocked all = book.Ask<v1::GetSensitivitiesRequest>("{}");
  for (const Shocked::Row& row : all.rows()) usual.push_back(row.shock());
  EXPECT_THAT(usual,
              ElementsAre("rates+100bp", "rates-100bp", "spreads+50bp", "equities-20%",
                          "property-10%", "USD-10%", "claims+10%", "expenses+10%", "lapses+10%"));
}

TEST(Sensitivities, TheLossComponentMakesClaimsAsymmetricAndTheTreatyFollows) {
  TestBook book = At(0, OneClaim(950));
  // The CSM of 50 takes 50 of the 95, and no longer releases 25. A fall adds 95 to it.
  EXPECT_EQ(TotalOf(book, "claims+10%"), "-70.00 0.00 -70.00 -25.00");
  EXPECT_EQ(TotalOf(book, "claims-10%"), "47.50 0.00 47.50 47.50");

  book.Send({ev::Of("treaty", "2021-01-01", "group_recognised",
                    fmt::format("'curve':'market','coverage_end':'2022-12-31','reinsurance':{{'"
                                "cessions':[{{'group':'g','share':1}}]}},'estimates':[{},{},{}]",
                                ev::Flows("PREMIUM", "2021-01-01", "1000"),
                                ev::Flows("CLAIM", kYear2, "950"),
                                ev::Flows("COVERAGE_UNITS", kYear1, "1,1"))),
             ev::Of("treaty", "2021-01-01", "reinsurance_premium_paid", "'amount':'1000'")});
  const Shocked::Row row = Shocking(book, "claims+10%").rows(0);
  EXPECT_EQ(TextOf(row.reinsurance()), "70.00 0.00 70.00 25.00");
  EXPECT_EQ(TextOf(row.total()), "0.00 0.00 0.00 0.00");
}

TEST(Sensitivities, AGuaranteeMakesEquitiesAsymmetric) {
  const TestBook book =
      At(0, {ev::Group("'pool':'p','coverage_end':'2022-01-01','estimates':[" +
                       ev::Flows("PREMIUM", "2021-01-01", "1000") +
                       "],'account':{'participation':1,'guarantee':0,'basis':'FAIR_VALUE'}"),
             ev::Premium("p", "2021-01-01", "1000"),
             ev::Event("b", "2021-01-01",
                       "'asset_bought':{'pool':'p','lot':'b','classification':'FVPL','cost':'1000',"
                       "'equity':{'units':1}}"),
             ev::Close(kYear1)});
  EXPECT_EQ(Shocking(book, "equities+20%").rows(0).total().profit(), "0.00");
  EXPECT_EQ(Shocking(book, "equities-20%").rows(0).total().profit(), "-200.00");
}

TEST(Sensitivities, ClaimsThatAreIncurredAreShockedToo) {
  TestBook book = At(0, OneClaim(0));
  book.Send({ev::On("2021-06-30", "claims_estimated",
                    "'accident_year':2021,'risk_adjustment':0,'payments':[" +
                        ev::Flows("CLAIM", "2021-09-30", "300,200") + "]"),
             ev::On("2021-09-30", "benefit_paid", "'amount':'250','accident_year':2021")});
  EXPECT_EQ(TotalOf(book, "claims+10%"), "-25.00 0.00 -25.00 0.00");
}

TEST(Sensitivities, WhatAShockCannotReachHasNoFigureUntilAFileStatesIt) {
  const TestBook book = At(0, OneClaim(900));
  const Shocked lapses = Shocking(book, "lapses+10%");
  EXPECT_EQ(TextOf(lapses.rows(0).total()), "   ");
  EXPECT_THAT(lapses.rows(0).not_reached(), ElementsAre("g"));
  EXPECT_THAT(lapses.notes(), Contains(HasSubstr("no lapse rate (g)")));

  const auto stated = [&](const std::string& date, const std::string& group) {
    return "{'shocks':[{'name':'lapses+10%','events':[" +
           ev::Of(
               group, date, "estimates_updated",
               "'cause':'NON_FINANCIAL','estimates':[" + ev::Flows("CLAIM", kYear2, "880") + "]") +
           "]}]}";
  };
  EXPECT_EQ(TextOf(book.Ask<v1::GetSensitivitiesRequest>(stated(kYear1, "g")).rows(0).total()),
            "10.00 0.00 10.00 10.00");
  const Shocked mistyped = book.Ask<v1::GetSensitivitiesRequest>(stated(kYear1, "h"));
  EXPECT_EQ(TextOf(mistyped.rows(0).total()), "   ");
  EXPECT_THAT(mistyped.notes(), Contains(HasSubstr("leaves an event of group h pending")));
  EXPECT_THAT(book.RefusalOf<v1::GetSensitivitiesRequest>(stated("2022-01-05", "g")),
              HasSubstr("date it on that day"));
}

TEST(Sensitivities, AShockThatTheBooksOwnEstimatesWouldReplaceIsRefused) {
  const auto update = [](const std::string& id, const std::string& date, const std::string& order,
                         const std::string& claim) {
    return ev::Event(
        id, date,
        fmt::format(
            "'estimates_updated':{{'group':'g','cause':'NON_FINANCIAL',{}'estimates':[{}]}}", order,
            ev::Flows("CLAIM", kYear2, claim)));
  };
  TestBook book = At(0, OneClaim(800));
  book.Send({update("own", kYear1, "'order':2,", "900")});
  const auto stating = [](const std::string& event) {
    return "{'shocks':[{'name':'x','events':[" + event + "]}]}";
  };
  for (const std::string& overridden :
       {update("x", kYear1, "'order':1,", "950"), update("x", "2021-06-30", "", "950")}) {
    EXPECT_THAT(book.RefusalOf<v1::GetSensitivitiesRequest>(stating(overridden)),
                HasSubstr("event own would replace"));
  }
  for (const char* order : {"", "'order':2,"}) {
    const auto asked = stating(update("x", kYear1, order, "950"));
    EXPECT_EQ(TextOf(book.Ask<v1::GetSensitivitiesRequest>(asked).rows(0).total()),
              "-25.00 0.00 -25.00 -25.00");
  }
}

TEST(Sensitivities, LapsesReachUniversalLife) {
  // Half leave in the second year, and pay 10% of their 1,000 for it. A tenth more then do.
  const TestBook book =
      At(0, {ev::Group("'coverage_end':'2022-12-31','estimates':[" +
                       ev::Flows("PREMIUM", "2021-01-01", "1000") +
                       "],'account':{'guarantee':0,'universal_life':{'death_benefit':'LEVEL','cost_"
                       "of_insurance':[0],'surrender_charges':[0.1],'decrements':{'sum_assured':"
                       "1000,'mortality':[0],'lapses':[0,0.5]}}}"),
             ev::Premium("p", "2021-01-01", "1000"), ev::Close(kYear1)});
  const Shocked::Row row = Shocking(book, "lapses+10%").rows(0);
  EXPECT_EQ(TextOf(row.total()), "2.50 0.00 2.50 2.50");
  EXPECT_THAT(row.not_reached(), IsEmpty());
}

TEST(Sensitivities, BadShocksAreRefusedWithTheMend) {
  const TestBook book = At(0, OneClaim(900));
  const auto why = [&](const std::string& shock) {
    return book.RefusalOf<v1::GetSensitivitiesRequest>("{'shocks':[{'name':'" + shock + "'}]}");
  };
  EXPECT_THAT(why("rate+100bp"), HasSubstr("did you mean rates"));
  EXPECT_THAT(why("rates+1%"), HasSubstr("write it as rates+100bp"));
  EXPECT_THAT(why("claims+%"), HasSubstr("has no size"));
  EXPECT_THAT(why("equities-120%"), HasSubstr("too large"));
  EXPECT_THAT(why("GBP-10%"), HasSubstr("none is published for GBP"));
  EXPECT_THAT(why("EUR-10%"), HasSubstr("own currency"));
  std::string many = "{'name':'rates+0bp'}";
  for (int i = 1; i <= 50; ++i) many += fmt::format(",{{'name':'rates+{}bp'}}", i);
  EXPECT_THAT(book.RefusalOf<v1::GetSensitivitiesRequest>("{'shocks':[" + many + "]}"),
              HasSubstr("at most 50"));
}

std::array<int64_t, 3> Position(const TestBook& book, const std::string& day) {
  const auto credit = [&](const char* account) {
    return std::llround(-100 * book.Sum(account, day));
  };
  return {credit("pnl"), credit("oci"),
          credit("liability:lrc:csm") + credit("asset:reinsurance:lrc:csm")};
}

TEST(Sensitivities, OnRandomBooksACopyThatIsSentTheEventsMovesByTheSame) {
  for (int seed = 0; seed < Rounds(8); ++seed) {
    SCOPED_TRACE(seed);
    const std::string day = seed % 3 == 0 ? "2022-08-17" : kYear2;
    TestBook book(AnyRandomBook(seed));
    const Shocked all =
        book.Ask<v1::GetSensitivitiesRequest>("{'show_events':true,'as_of':'" + day + "'}");
    book.Send(AsLines(all.events()));
    const auto before = Position(book, day);
    for (const Shocked::Row& row : all.rows()) {
      if (row.total().profit().empty()) continue;
      TestBook copy = book;
      EXPECT_EQ(copy.Send(AsLines(row.events())).pending_count(), 0) << row.shock();
      const auto after = Position(copy, day);
      EXPECT_THAT((std::array{after[0] - before[0], after[1] - before[1], after[2] - before[2]}),
                  ElementsAre(Cents(row.total().profit()), Cents(row.total().oci()),
                              Cents(row.total().csm())))
          << row.shock();
    }
    for (const std::string& note : all.notes())
      EXPECT_THAT(note, testing::Not(HasSubstr("has no figures")));
  }
}

// This shows that the events state what stood, and so that a shock changes nothing else.
TEST(Sensitivities, OnRandomBooksAShockOfNothingChangesNothing) {
  for (int seed = 0; seed < Rounds(24); ++seed) {
    const TestBook book(Through(AnyRandomBook(seed), kYear2));
    const Shocked all = book.Ask<v1::GetSensitivitiesRequest>(
        "{'as_of':'2022-12-31','shocks':[{'name':'rates+0bp'},{'name':'spreads+0bp'},{'name':'"
        "equities+0%'},{'name':'"
        "property+0%'},{'name':'claims+0%'},{'name':'expenses+0%'},{'name':'lapses+0%'}]}");
    for (const Shocked::Row& row : all.rows()) {
      // A pool's projection scales a fund's expenses by expected decrements until they are
      // restated.
      if (seed % 4 == 3 && row.shock() == "expenses+0%") continue;
      // A price is rounded to the cent.
      for (const std::string& change : {row.total().profit(), row.total().oci(), row.total().csm()})
        EXPECT_LE(change.empty() ? 0 : std::abs(Cents(change)), 3) << seed << " " << row.shock();
    }
  }
}

}  // namespace
}  // namespace accrete
