// Ordinary slips draw a warning, which ends with its cause. Right events draw none.
#include <gmock/gmock.h>

#include "ledger/base/typed_text.h"
#include "tests/support/events.h"
#include "tests/support/monthly_book.h"

namespace accrete {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::string InApril(const std::string& payload) { return ev::Event("x", kApril, payload); }

std::string Updating(const std::string& series) {
  return InApril("'estimates_updated':{'group':'g','cause':'NON_FINANCIAL','estimates':[" + series +
                 "]}");
}

std::string Recognising(const std::string& fields) {
  return InApril("'group_recognised':{'curve':'market','coverage_end':'2022-12-31'," + fields +
                 "}");
}

std::string Buying(const std::string& cost, const std::string& bond,
                   const std::string& pool = "own") {
  return InApril("'asset_bought':{'lot':'new','pool':'" + pool +
                 "','classification':'AMORTISED_COST','cost':'" + cost +
                 "','bond':{'face':'100000'," + bond + "}}");
}

std::string Publishing(const std::string& name, const std::string& rate,
                       const std::string& more = "") {
  return InApril("'curve_published':{'curve':'" + name + "','points':[{'years':1,'rate':" + rate +
                 "}]" + more + "}");
}

std::string Paying(const std::string& id, const std::string& kind, const std::string& amount) {
  return ev::Event(id, kApril, "'" + kind + "':{'group':'g','amount':'" + amount + "'}");
}

struct SlipCase {
  std::string event;
  std::string finding;
  std::string says;
};

std::vector<SlipCase> SlipCases() {
  const std::string in_ten_years = "'maturity':'2031-04-30','coupons_per_year':1,";
  const std::string premium = "'estimates':[" + ev::Flows("PREMIUM", kMay, "100") + "]";
  return {
      {Recognising("'group':'h','estimates':[" + ev::Flows("CLAIM", kMay, "-70,-70") + "]"),
       "wrong_sign group h", "CLAIM -140.00"},
      {Updating(ev::Flows("EXPENSE", kMay, "-5")), "wrong_sign group g", "EXPENSE -5.00"},
      {Publishing("market", "0.86"), "per_cent curve market", "0.0086"},
      {Publishing("credit", "4.5"), "per_cent curve credit", "450%"},
      {Publishing("credit", "0.01", ",'bottom_up':{'illiquidity':[{'years':1,'rate':0.15}]}"),
       "per_cent curve credit", "illiquidity"},
      {Buying("100000", in_ten_years + "'coupon':0.5"), "per_cent lot new", "coupon 0.5 is 50%"},
      {Recognising("'group':'h','account':{'guarantee':0.25}," + premium), "per_cent group h",
       "guarantee"},
      {InApril("'pool_strategy_set':{'pool':'p','term_years':5,'spread':0.3}"), "per_cent pool p",
       "spread"},
      {InApril("'exchange_rate_published':{'currency':'USD','rate':1.0718}"),
       "rate_jump currency USD", "1 over the 0.925"},
      {ev::Event("x", "2021-06-30", "'exchange_rate_published':{'currency':'USD','rate':1.0705}"),
       "rate_jump currency USD", "--invert"},
      {InApril("'exchange_rate_published':{'currency':'USD','rate':92.5}"),
       "rate_jump currency USD", "100 times"},
      {InApril("'exchange_rate_published':{'currency':'JPY','rate':0.006,'average':160}"),
       "rate_jump currency JPY", "average"},
      {InApril("'asset_priced':{'lot':'b','value':'97.25'}"), "price_scale lot b",
       "981000.00 on 2021-03-31, for a face of 1000000.00"},
      {InApril("'asset_priced':{'lot':'b','value':'97250000'}"), "price_scale lot b",
       "other units"},
      {InApril("'asset_sold':{'lot':'b','face':'500000','proceeds':'98.1'}"), "price_scale lot b",
       "490500.00"},
      {InApril("'asset_sold':{'lot':'b','proceeds':'-981000'}"), "price_scale lot b", "wrong sign"},
      {ev::InDollars(InApril("'asset_sold':{'lot':'usd','proceeds':'91'}")), "price_scale lot usd",
       "per 100"},
      {Buying("99.5", in_ten_years + "'coupon':0.01"), "price_scale lot new", "face of 100000.00"},
      {Updating("{'kind':'CLAIM','start':'2020-05-31','step_months':1,'amounts':[1,1,1]}"),
       "estimate_dates group g", "clears"},
      {Updating("{'kind':'CLAIM','start':'2020-04-30','step_months':6,'amounts':[1,1,1]}"),
       "estimate_dates group g", "clears"},
      {Updating(ev::Flows("CLAIM", "2041-05-31", "700")), "estimate_dates group g",
       "after the end of cover"},
      {Publishing("Market", "0.008"), "name_slip curve Market", "\"market\""},
      {Publishing("makret", "0.008"), "name_slip curve makret", "\"market\""},
      {Buying("100000", "'maturity':'2022-04-30'", "Own"), "name_slip pool Own", "\"own\""},
      {Recognising("'group':'h','portfolio':'LIFE'," + premium), "name_slip portfolio LIFE",
       "\"life\""},
      {Recognising("'group':'G'," + premium), "name_slip group G", "\"g\""},
      {ev::Premium("x", "2201-04-15", "50"), "far_date group g", "ends on 2021-04-30"},
      {ev::Premium("x", "2022-04-15", "50"), "far_date group g", "2022-04-15"},
      {ev::Event("x", "2012-04-15", "'pool_cash_moved':{'pool':'p','amount':'5'}"),
       "far_date pool p", "far before"},
  };
}

TEST(EventChecks, EachSlipIsStoredAndNamedUntilItIsReversed) {
  for (const auto& [event, finding, says] : SlipCases()) {
    SCOPED_TRACE(event);
    TestBook book(IntoApril());
    const v1::Receipt receipt = book.Send({event});
    EXPECT_EQ(receipt.stored(), 1);
    ASSERT_THAT(FoundIn(receipt.findings()), ElementsAre(finding));
    EXPECT_THAT(receipt.warnings(), ElementsAre(AllOf(HasSubstr("\"x\""), HasSubstr(says))));
    EXPECT_THAT(OpenIn(book), testing::Contains(finding));

    EXPECT_THAT(book.Send({ev::Reverse("undo", "x")}).warnings(), IsEmpty());
    EXPECT_THAT(OpenIn(book), IsEmpty());
    EXPECT_THAT(OpenIn(book, "'knowledge':{'commit':2}"), testing::Contains(finding));
    EXPECT_THAT(OpenIn(book, "'knowledge':{'commit':1}"), IsEmpty());
    EXPECT_THAT(FoundIn(book.Send({ev::Reverse("redo", "undo")}).findings()),
                testing::IsSubsetOf({finding}));
    EXPECT_THAT(OpenIn(book), testing::Contains(finding));
  }
}

TEST(EventChecks, RightEventsStayQuiet) {
  const std::vector<TextLines> batches = {
      {Publishing("market", "0.058")},
      {Publishing("credit", "0.105")},
      {Publishing("market-2", "0.008")},
      {InApril("'exchange_rate_published':{'currency':'USD','rate':0.85}")},
      {InApril("'asset_priced':{'lot':'b','value':'400000'}")},
      {InApril("'asset_priced':{'lot':'b','value':'0'}")},
      {InApril("'asset_sold':{'lot':'b','face':'990000','proceeds':'971190'}"),
       ev::OfLot(kMay, "asset_priced", "'value':'9800'")},
      {Buying("8000", "'maturity':'2071-04-30'")},
      {Paying("x", "premium_received", "-50")},
      {Paying("x", "benefit_paid", "-50"), Paying("y", "benefit_paid", "-50"),
       Paying("z", "benefit_paid", "9"), Paying("w", "benefit_paid", "9")},
      {Updating(ev::Flows("SHARED", kMay, "-5"))},
      {Updating(ev::Flows("CLAIM", "2020-05-31", "0"))},
      {ev::Premium("x", "2021-12-31", "50")},
      {ev::Event("x", "2011-01-01",
                 "'curve_published':{'curve':'old','points':[{'years':1,'rate':0.04}]}")}};
  for (const TextLines& batch : batches) {
    TestBook book(IntoApril());
    EXPECT_THAT(FoundIn(book.Send(batch).findings()), IsEmpty()) << batch[0];
  }
}

TEST(EventChecks, AFileOfRefundsIsDoubtedWhileTwoAreInForce) {
  for (const char* kind : {"premium_received", "benefit_paid", "salvage_received"}) {
    TestBook book(IntoApril());
    const v1::Receipt receipt = book.Send(
        {Paying("x", kind, "-300"), Paying("y", kind, "-400"), Paying("z", kind, "-250")});
    EXPECT_THAT(receipt.warnings(), ElementsAre(AllOf(HasSubstr(kind), HasSubstr("-950.00"))));
    book.Send({ev::Reverse("undo x", "x")});
    EXPECT_THAT(OpenIn(book), ElementsAre("wrong_sign book"));
    book.Send({ev::Reverse("undo y", "y")});
    EXPECT_THAT(OpenIn(book), IsEmpty());
  }
}

TEST(EventChecks, AnEventOfTheSameDayMendsAndTheNextMonthsIsNotBlamed) {
  const std::vector<std::pair<std::string, std::string>> pairs = {
      {Publishing("market", "0.8"), Publishing("market", "0.008")},
      {InApril("'exchange_rate_published':{'currency':'USD','rate':1.08}"),
       InApril("'exchange_rate_published':{'currency':'USD','rate':0.926}")},
      {InApril("'asset_priced':{'lot':'b','value':'98'}"),
       InApril("'asset_priced':{'lot':'b','value':'980000'}")},
      {Updating(ev::Flows("CLAIM", kMay, "-700")), Updating(ev::Flows("CLAIM", kMay, "700"))}};
  for (auto [wrong, right] : pairs) {
    SCOPED_TRACE(wrong);
    TestBook book(IntoApril());
    book.Send({wrong});
    EXPECT_THAT(book.Send(MarketOf(kMay)).warnings(), IsEmpty());
    EXPECT_EQ(OpenIn(book).size(), 1);
    book.Send({right.replace(right.find("\"x\""), 3, "\"y\"")});
    EXPECT_THAT(OpenIn(book), IsEmpty());
  }
}

TEST(EventChecks, APriceThatPrecedesItsPurchaseIsJudgedWhenThatComes) {
  TestBook book(IntoApril());
  EXPECT_THAT(
      book.Send({ev::Event("early", kMay, "'asset_priced':{'lot':'new','value':'99'}")}).findings(),
      IsEmpty());
  const v1::Receipt receipt = book.Send({Buying("99000", "'maturity':'2022-04-30'")});
  EXPECT_THAT(receipt.warnings(),
              ElementsAre(AllOf(HasSubstr("\"early\""), HasSubstr("price_scale"))));
}

TEST(EventChecks, HighRatesAreTheHabitOfABookWhoseCurvesAreHigh) {
  TestBook book({ev::Open("TRY")});
  EXPECT_EQ(book.Send({ev::Rate("2021-01-01", 0.4)}).findings_size(), 1);
  EXPECT_THAT(
      book.Send({ev::Rate(kMarch, 0.43),
                 Buying("100000", "'maturity':'2023-04-30','coupon':0.31,'coupons_per_year':2")})
          .findings(),
      IsEmpty());
  book.Send({ev::Reverse("1", "curve-2021-01-01"), ev::Reverse("2", "curve-2021-03-31")});
  EXPECT_THAT(OpenIn(book), ElementsAre("per_cent lot new"));
}

TEST(EventChecks, ClosesOfAWrongYearDoNotMakeThatYearTheBooksOwn) {
  TestBook book(IntoApril());
  book.Send({ev::Close("2041-04-30"), ev::Close("2041-05-31"), ev::Close("2041-06-30")});
  EXPECT_THAT(OpenIn(book, "'as_of':'2021-03-31'"), ElementsAre("far_date book"));
}

TEST(EventChecks, EachCommitThatAFarLockDefersSaysSo) {
  TestBook book(Then(IntoApril(), {ev::Close(kApril)}));
  EXPECT_THAT(FoundIn(book.Send({ev::Lock("lock", "2041-04-30")}).findings()),
              testing::IsSupersetOf({"far_date book", "unclosed_days book"}));
  EXPECT_THAT(book.Send({ev::Premium("x", "2021-05-10", "5")}).warnings(),
              ElementsAre(HasSubstr("deferred to 2041-05-01")));
}

TEST(EventChecks, NamesOfOneFamilyAreNoSlips) {
  for (const auto& [one, other] :
       std::vector<std::pair<std::string, std::string>>{{"fund-a", "fund-b"},
                                                        {"pool1", "pool2"},
                                                        {"eur-aa", "eur-a"},
                                                        {"Iceland", "Ireland"},
                                                        {"eurAAcorp", "eurAcorp"},
                                                        {"BBB+", "BBB-"},
                                                        {"direct", "indirect"},
                                                        {"z\u00FCrich", "z\u00E4rich"}})
    EXPECT_FALSE(LooksMistyped(one, other)) << one;
  for (const auto& [one, other] :
       std::vector<std::pair<std::string, std::string>>{{"term 2024", "term-2024"},
                                                        {"markt", "market"},
                                                        {"markket", "market"},
                                                        {"markat", "market"},
                                                        {"zu\u0308rich", "z\u00FCrich"},
                                                        {"\u00E9", "e\u0301"}})
    EXPECT_TRUE(LooksMistyped(one, other)) << one;
}

}  // namespace
}  // namespace accrete
