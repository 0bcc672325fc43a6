// The options for other people's layouts. Each file must store the events that its JSON would.
#include <gmock/gmock.h>

#include "tests/support/program/store_fixture.h"

namespace accrete {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Layouts : public WithStore {
 protected:
  Layouts() { Load({ev::Open(), ev::Rate("2021-01-01", 0.05), ev::Savings()}); }

  // `options` are between spaces, and the lines of `text` between slashes.
  [[nodiscard]] Result Read(std::string text, const std::string& options) const {
    for (size_t at = 0; (at = text.find(" / ", at)) != std::string::npos;)
      text.replace(at, 3, "\n");
    return Cli(Words{"ingest", "--store", store, "--dry-run", "--format", "json",
                     WriteFile(Path("t.csv"), text)} +
               Split(options, ' '));
  }

  // An event is a duplicate only if it has the same content.
  void ExpectEvents(const std::string& text, const std::string& options, const TextLines& events) {
    SCOPED_TRACE(text);
    store = Path("store" + std::to_string(++stores));
    ASSERT_NE(Ingest(TextLines{opening} + events).status, 2);
    const Result result = Read(text, options);
    EXPECT_THAT(result.err, testing::Not(HasSubstr("t.csv")));
    EXPECT_THAT(result.out,
                AllOf(HasSubstr("\"stored\": \"0\""),
                      HasSubstr("\"duplicates\": \"" + std::to_string(events.size()) + "\"")));
  }

  void ExpectRefusal(const std::string& text, const std::string& options,
                     const std::string& says) const {
    const Result result = Read(text, options);
    EXPECT_EQ(result.status, 2) << text;
    EXPECT_THAT(result.err, HasSubstr(says)) << text;
  }

  static std::string From(const std::string& source, std::string event) {
    return event.insert(1, R"("source":")" + source + "\",");
  }

  std::string opening = ev::Open();
  int stores = 0;
};

constexpr const char* kPremiumsById =
    "--kind premium_received --set date=2021-04-15 --set group=g --set id={policy}";

std::string PremiumOf(const std::string& policy, const std::string& amount) {
  return ev::Event(
      policy, "2021-04-15",
      "'premium_received':{'group':'g','policy':'" + policy + "','amount':'" + amount + "'}");
}

std::string ClaimsOf(const std::string& year, const std::string& paid_in,
                     const std::string& amount) {
  const std::string day = paid_in + "-12-31";
  return ev::Event(
      year + "-" + day, day,
      "'benefit_paid':{'group':'g','accident_year':" + year + ",'amount':'" + amount + "'}");
}

std::string QuoteOf(const std::string& code, const std::string& day, const std::string& rate) {
  return ev::Event(code + "-" + day, day,
                   "'exchange_rate_published':{'currency':'" + code + "','rate':" + rate + "}");
}

TEST_F(Layouts, TotalRowsAreLeftOutOrNamed) {
  const TextLines two = {PremiumOf("A", "100"), PremiumOf("B", "150")};
  for (const char* total :
       {"Total,250", "Grand total:,\"250.00\"", "Total April,250", "TOTAL EUR,250", "Summe,250"})
    ExpectEvents(std::string("policy,amount / A,100 / B,150 / ") + total, kPremiumsById, two);
  ExpectEvents("policy,amount / Total,250 / A,100 / B,150", kPremiumsById, two);
  ExpectEvents("policy,amount / A,100 / Subtotal,100 / B,150 / Subtotal,150 / Total,250",
               kPremiumsById, two);
  ExpectEvents("policy,amount / A,100 / Total Care,100", kPremiumsById,
               {two[0], PremiumOf("Total Care", "100")});
  ExpectEvents("policy,loss,amount / A,Partial,100 / B,Total,100",
               kPremiumsById + std::string(" --ignore-column loss"),
               {two[0], PremiumOf("B", "100")});

  ExpectRefusal("policy,amount / A,100 / B,150 / Total,999", kPremiumsById,
                ":4: \"Total\" looks like a total, but");
  ExpectRefusal("policy,amount / A,100 / B,150 / ,250", kPremiumsById, "looks like a total");
  const std::string doubtful = "policy,amount / A,100 / B,150 / Total north,250";
  ExpectRefusal(doubtful, kPremiumsById, "--totals skip");
  ExpectEvents(doubtful, kPremiumsById + std::string(" --totals skip"), two);
  ExpectEvents(doubtful, kPremiumsById + std::string(" --totals keep"),
               two + TextLines{PremiumOf("Total north", "250")});
}

TEST_F(Layouts, ATotalUnderRatesIsNamedToo) {
  const std::string file = "date,USD / 2021-01-04,0.8 / 2021-01-05,0.9 / Total,1.7";
  const std::string options =
      "--kind exchange_rate_published --across currency=rate --set id={currency}-{date}";
  ExpectRefusal(file, options,
                ":4: \"Total\" looks like a total, and has no date. Give --totals skip");
  ExpectEvents(file, options + " --totals skip",
               {QuoteOf("USD", "2021-01-04", "0.8"), QuoteOf("USD", "2021-01-05", "0.9")});
}

TEST_F(Layouts, RowsAndColumnsAreChosen) {
  const std::string file =
      "Report,of,policy,amount / No,Status,Sum,Remarks / A,Paid,1.5E+03,x / B,void,7, / "
      "C,PAID,-2E-1,y";
  const std::string options =
      kPremiumsById + std::string(" --header-row 2 --column #1=policy --column Sum=amount");
  ExpectEvents(file, options + " --ignore-other-columns --where Status=paid --exponents",
               {PremiumOf("A", "1500"), PremiumOf("C", "-0.2")});
  ExpectEvents(
      file,
      options + " --ignore-column Remarks --where Status!=Paid --negate amount --scale amount=1000",
      {PremiumOf("B", "-7000")});
  ExpectRefusal(file, options, "--ignore-other-columns");
  ExpectRefusal(file, options + " --ignore-other-columns", "--exponents");
  ExpectRefusal(file, options + " --where Status=Open", "PAID, Paid, void");
  ExpectRefusal("policy,amount / A,1 / B,#N/A / C,2",
                kPremiumsById + std::string(" --where amount>0"), "t.csv:3:");
  ExpectRefusal("A,10 / B,20",
                kPremiumsById + std::string(" --column #1=policy --column #2=amount"),
                "may be one of data");
  ExpectRefusal("policy,Paid(USD) / A,1", kPremiumsById + std::string(" --column Paid(USD)=amount"),
                "is not in EUR");
  EXPECT_THAT(Read("policy,amount,past_servcie / A,1,yes",
                   kPremiumsById + std::string(" --ignore-other-columns"))
                  .err,
              HasSubstr("looks like the field past_service"));
}

TEST_F(Layouts, NumbersStandForDaysOnlyWhenAsked) {
  const std::string options = "--kind premium_received --set group=g";
  const TextLines first = {ev::Premium("1", "2021-01-01", "5")};
  ExpectEvents("id,date,amount / 1,44197,5", options + " --serial-dates 1900", first);
  ExpectEvents("id,date,amount / 1,42735.5,5", options + " --serial-dates 1904", first);
  ExpectEvents("id,date,amount / 1,2021,5", options + " --month-day first", first);
  ExpectEvents("id,date,amount / 1,3,5", options + " --periods 1=2020-07-01 --period-months 3",
               first);
  ExpectRefusal("id,date,amount / 1,44197,5", options, "--serial-dates");
  ExpectRefusal("id,date,amount / 1,2021,5", options, "--month-day");
  ExpectRefusal("id,date,amount / 1,3,5", options, "--periods");
  ExpectRefusal("id,date,amount / 1,12/31/90,5", options, "--first-year");
}

TEST_F(Layouts, RatesAndPricesAreBroughtToTheEventsUnits) {
  const auto curve = [](const std::string& name, const std::string& one, const std::string& ten) {
    return ev::Event(name, "2021-04-30",
                     "'curve_published':{'curve':'" + name + "','points':[{'years':1,'rate':" +
                         one + "},{'years':10,'rate':" + ten + "}]}");
  };
  const std::string curves = "--kind curve_published --set date=2021-04-30 --set id={curve}";
  ExpectEvents("curve,1Y (%),10Y (%) / eur,0.45,1.20", curves, {curve("eur", "0.0045", "0.012")});
  ExpectEvents("years,Euro,usd / 1,0.45,2 / 10,1.2,3",
               curves + " --across curve=rate --per-cent rate --rename curve:Euro=eur",
               {curve("eur", "0.0045", "0.012"), curve("usd", "0.02", "0.03")});
  ExpectRefusal("curve,years,rate / eur,1,1.2", curves, "--per-cent rate");
  ExpectEvents("date,currency,rate / 2021-04-30,USD,1.25",
               "--kind exchange_rate_published --set id={currency}-{date} --invert rate",
               {QuoteOf("USD", "2021-04-30", "0.8")});
  // 33,333 at 97.255 is 32,418.00915.
  ExpectEvents(
      "id,date,lot,value,Nominal,Accrued / 1,2021-04-30,b,97.255,33333,100.10",
      "--kind asset_priced --per-100 value=Nominal --add Accrued=value --decimal-mark point",
      {ev::Event("1", "2021-04-30", "'asset_priced':{'lot':'b','value':'32518.11'}")});
}

TEST_F(Layouts, ATriangleGivesEachYearsPaymentsInEveryShape) {
  const std::string options =
      "--kind benefit_paid --set group=g --set id={accident_year}-{date} --column AY=accident_year "
      "--month-day last --cumulative amount";
  const TextLines paid = {ClaimsOf("2020", "2020", "100.10"), ClaimsOf("2020", "2021", "50.20"),
                          ClaimsOf("2021", "2021", "110")};
  ExpectEvents("AY,date,amount / 2020,2021,150.30 / 2021,2021,110 / 2020,2020,100.10", options,
               paid);
  ExpectEvents("AY,2020,2021,Total / 2020,100.10,150.30,9 / 2021,,110,9",
               options + " --across date=amount", paid);
  const std::string by_lag = options + " --across date=amount --periods 1={AY}";
  ExpectEvents("AY,Dev1,Dev2 / 2020,100.10,150.30 / 2021,110,", by_lag + " --period-months 12",
               paid);
  ExpectRefusal("AY,1,2 / 2020,1,2", by_lag, "--period-months 12");
  EXPECT_THAT(Read("AY,1,2 / 2021,110,0", by_lag + " --period-months 12").err,
              HasSubstr("--blank 0"));
  ExpectRefusal("AY,date,amount / 2020,2020,1 / 2020,2021,2", options + " --where date>2021-01-01",
                "earlier amounts");
  ExpectRefusal("AY,date,amount / 2020,2020,1 / 2020,2020,2", options, "line 2");
}

TEST_F(Layouts, TheCentralBanksRatesAreInvertedOrCrossed) {
  const std::string history =
      "Date,USD,JPY,BGN,CYP,GBP, / 2021-01-05,1.25,125,N/A,0.58,0.5, / "
      "2021-01-04,1.6,N/A,N/A,N/A,0.8,";
  const auto quote = [](const char* code, const char* day, const char* rate) {
    return From("ecb", QuoteOf(code, day, rate));
  };
  const TextLines fifth = {quote("USD", "2021-01-05", "0.8"), quote("JPY", "2021-01-05", "0.008"),
                           quote("GBP", "2021-01-05", "2")};
  ExpectEvents(
      history, "--profile ecb",
      fifth + TextLines{quote("USD", "2021-01-04", "0.625"), quote("GBP", "2021-01-04", "1.25")});
  ExpectEvents("Date, USD, JPY, GBP,  / 05 January 2021, 1.25, 125, 0.5, ", "--profile ecb", fifth);
  ExpectEvents(
      "KEY,CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE / EXR.D,USD,EUR,2021-01-05,1.25 / "
      "EXR.D,USD,EUR,2021-01-06,",
      "--profile ecb", {fifth[0]});
  ExpectRefusal(history, "--kind exchange_rate_published", "--profile ecb");
  EXPECT_THAT(Read(history,
                   "--kind exchange_rate_published --column USD=rate --ignore-other-columns --set "
                   "currency=USD --set id={date}")
                  .err,
              HasSubstr("need converting"));

  opening = ev::Open("GBP");
  ExpectEvents(history, "--profile ecb --where currency=USD|EUR --where date>=2021-01-05",
               {quote("USD", "2021-01-05", "0.4"), quote("EUR", "2021-01-05", "0.5")});
  ExpectRefusal("Date,USD / 2021-01-05,1.25", "--profile ecb", "no rate for GBP");
}

TEST_F(Layouts, TheTreasurysYieldsAreKeptAsParYieldsInEveryYearsLayout) {
  const auto curve = [](const std::string& day) {
    return From(
        "us-treasury",
        ev::Event("usd-" + day, day,
                  "'curve_published':{'curve':'usd','quoted_as':'PAR_YIELD','coupons_per_year':2,'"
                  "points':[{'years':0.125,'rate':0.0006},{'years':10,'rate':0.0152}]}"));
  };
  const std::string options = "--profile us-treasury --set curve=usd";
  for (const char* day : {"2021-12-03", "12/03/2021", "12/3/21", "03.12.2021"})
    ExpectEvents(std::string(R"(Date,"1.5 Month","4 Mo","10 Yr" / )") + day + ",0.06,,1.52",
                 options, {curve("2021-12-03")});
  ExpectEvents("Date,1.5 Mo,10 YR,30 YR / 1/2/90,0.06,1.52,N/A / 1/1/90,N/A,N/A,N/A", options,
               {curve("1990-01-02")});
  ExpectRefusal("Date,1 Mo / 2021-12-03,0.06", "--profile us-treasury", "give --set curve=");
}

TEST_F(Layouts, TheCommandLineOverridesAProfileWhoseFaultsAreNamed) {
  const std::string profile = "--profile " + Path("p");
  WriteFile(Path("p"),
            "\uFEFF# Ours\r\nkind = premium_received\r\nset = group=other\r\nset = "
            "date=2021-04-15\r\nset = id={policy}\r\nIgnore other columns = TRUE\r\n");
  ExpectEvents("policy,amount,Clerk / A,1,x", profile + " --set group=g", {PremiumOf("A", "1")});
  WriteFile(Path("p"), "kind = premium_received\nsheat = 1\n");
  ExpectRefusal("", profile, "p:2: \"sheat\" is not an option of tables (did you mean sheet?)");
  ExpectRefusal("", "--profile eipoa", "did you mean eiopa?");
}

TEST_F(Layouts, NamesThatOnlyLookAlikeGiveTheCause) {
  ExpectRefusal(
      "id,date,curve,years,rate / 1,2021-01-01,z\u00FCrich,1,0 / 1,2021-01-01,zu\u0308rich,2,0",
      "--kind curve_published", "combining mark");
}

}  // namespace
}  // namespace accrete
