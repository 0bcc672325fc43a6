// Spreadsheets in. A file as people save it must store the events that its JSON would.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <random>

#include "accrete/v1/contracts.pb.h"
#include "tests/support/program/store_fixture.h"

namespace accrete {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Tables : public WithStore {
 protected:
  Tables() { Load(Year()); }

  Result Table(const std::string& kind, const std::string& bytes, const Words& more = {}) {
    return Cli(Words{"ingest", "--store", store, "--kind", kind, WriteFile(Path("t.csv"), bytes)} +
               more);
  }

  // An event is a duplicate only if it has the same content.
  void ExpectDuplicates(const Result& result, int count) {
    EXPECT_EQ(result.status, 0) << result.err;
    EXPECT_THAT(result.out, HasSubstr(fmt::format("{} duplicate", count)));
    EXPECT_EQ(Split(Ask({"commits", "--format", "csv"})).size(), 3);
  }

  std::string Refusal(const std::string& bytes, const std::string& kind = "premium_received") {
    const std::string before = Ask({"status"});
    const Result result = Table(kind, bytes);
    EXPECT_EQ(result.status, 2) << bytes;
    EXPECT_EQ(Ask({"status"}), before);
    return result.err;
  }
};

TEST_F(Tables, TimesInSeveralZonesNeedTheBooksOwn) {
  // All are 04:30 UTC on 1 January 2022.
  const std::string bytes =
      "id,date,group,amount\n1,2021-12-31T23:30:00-05:00,g,1\n2,2022-01-01T04:30:00.000Z,g,1\n"
      "3,2022-01-01 05:30 +0100,g,1\n4,12/31/2021 8:30 PM GMT-8,g,1\n";
  EXPECT_THAT(Refusal(bytes), AllOf(HasSubstr("t.csv:2:"), HasSubstr("--time-zone")));
  EXPECT_THAT(Table("premium_received", bytes, {"--time-zone", "Mars/Olympus"}).err,
              HasSubstr("is unknown"));
  TextLines events;
  for (const char* id : {"1", "2", "3", "4"}) events.push_back(ev::Premium(id, "2021-12-31", "1"));
  Load(events);
  for (const char* zone : {"America/New_York", "-04:31"})
    ExpectDuplicates(Table("premium_received", bytes, {std::string("--time-zone=") + zone}), 4);
  EXPECT_THAT(Table("premium_received", bytes, {"--time-zone", "UTC"}).err,
              HasSubstr("\"2022-01-01\" here"));
}

TEST_F(Tables, TimesInOneZoneKeepTheirDaysThroughSummerTime) {
  Load({ev::Premium("1", "2021-01-31", "1"), ev::Premium("2", "2021-07-01", "1")});
  const std::string summer = "id,date,group,amount\n2,2021-07-01T00:00:00+02:00,g,1\n";
  ExpectDuplicates(Table("premium_received", summer + "1,2021-01-31T23:59:00+01:00,g,1\n"), 2);
  EXPECT_THAT(Refusal(summer + "3,2021-07-15T12:00:00+01:00,g,1\n"), HasSubstr("--time-zone"));
  EXPECT_THAT(Table("premium_received", "id,date,group,amount\n1,2021-01-31 23:59 EST,g,1\n",
                    {"--time-zone", "UTC"})
                  .err,
              HasSubstr("no offset"));
  const std::string header = "id,date,group,amount\n";
  EXPECT_THAT(Refusal(header + "4,2021-03-31T23:30+00:00,g,1\n5,2021-04-01T00:30+01:00,g,1\n"),
              HasSubstr("--time-zone"));
  EXPECT_THAT(Refusal(header + "4,2021-12-31 23:30 EST,g,1\n5,2022-01-01 04:30 UTC,g,1\n"),
              HasSubstr("no offset"));
  ExpectDuplicates(Table("premium_received",
                         header + "1,2021-01-31 23:59 GMT,g,1\n2,2021-07-01 00:10 BST,g,1\n"),
                   2);
}

TEST_F(Tables, APaymentPatternTakesOneCellAndGoesWithItsRowsClaims) {
  Load({ev::Event("u", "2021-12-31",
                  "'estimates_updated':{'group':'g','cause':'NON_FINANCIAL','estimates':[{'kind':'"
                  "CLAIM','start':'2022-06-30','amounts':[40],"
                  "'payment_pattern':[{'months':6,'share':0.625},{'months':18,'share':0.375}]},{'"
                  "kind':'EXPENSE','start':'2022-06-30','amounts':[3]}]}")});
  const auto table = [](const std::string& pattern) {
    return "id,date,group,cause,due,claims,expenses,payment "
           "pattern\nu,2021-12-31,g,non_financial,2022-06,40,3,\"" +
           pattern + "\"\n";
  };
  for (const char* pattern : {"6=62.5% 18=37.5%", "18:0.375; 6:0.625", "6=62,5%, 18=37,5%"})
    ExpectDuplicates(Table("estimates_updated", table(pattern)), 1);
  EXPECT_THAT(Refusal(table("0.625 0.375"), "estimates_updated"),
              HasSubstr("not a payment pattern"));
}

TEST_F(Tables, EverySpellingGivesTheSameEvents) {
  Load({ev::Premium("é", "2021-03-14", "1234.50"), ev::Premium("r", "2021-04-03", "-20")});
  std::string wide = "\xFF\xFE";
  for (const char c : std::string("id\tdate\tgroup\tamount\r\n\xE9\t2021-03-14\tg\t1234.5\r\n"
                                  "r\t2021-04-03\tg\t-20\r\n")) {
    wide += {c, '\0'};
  }
  for (const std::string& bytes : std::vector<std::string>{
           "id,date,group,amount\né,2021-03-14,g,1234.50\nr,2021-04-03,g,-20.00",
           "\xEF\xBB\xBFid,date,group,amount\ré,20210314,g,1234.5\rr,2021/04/03,g,(20)\r",
           "Premiums, spring\n\n ID ,Date,GROUP,Amount\n,,,\né,3/14/2021,g,\"1,234.50\"\n\n"
           "r,4/3/2021,g,(20.00)\n",
           "id;date;group;amount\r\n\xE9;14.03.2021;g;1.234,50 \x80\r\nr;03.04.2021;g;20-\r\n",
           "sep=|\nid|date|group|amount\né|14-Mar-21|g|1 234,50\nr|April 3, 2021|g|\u221220\n",
           "amount,group,date,id\nEUR 1'234.50,g,14/03/2021 00:00:00,é\n-20,g,03/04/2021,r\n",
           wide}) {
    SCOPED_TRACE(bytes);
    ExpectDuplicates(Table("premium_received", bytes), 2);
  }
}

TEST_F(Tables, ColumnsCanBeMappedFilledAndLeftOut) {
  Load({ev::Premium("g-2021-03-31", "2021-03-31", "70")});
  ExpectDuplicates(
      Table("premium_received", "Cohort,Sum paid,Clerk\ng,70,x\n",
            {"--column", "Cohort=group", "--column", "Sum paid=amount", "--ignore-column", "Clerk",
             "--set", "date=2021-03-31", "--set", "id={group}-{date}"}),
      1);
  EXPECT_THAT(Refusal("id,date,group,ammount\na,2021-03-31,g,1\n"),
              AllOf(HasSubstr("did you mean amount"), HasSubstr("--column")));
}

TEST_F(Tables, ABuiltIdMustTellTheRowsApart) {
  const Result result =
      Table("premium_received", "date,group,amount\n2021-03-31,g,5\n2021-03-31,g,5\n",
            {"--set", "id={group}-{date}"});
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err,
              HasSubstr("t.csv:3: --set gives it the id \"g-2021-03-31\", as it does line 2"));
}

TEST_F(Tables, WhatIsAmbiguousNamesTheColumnAndTheFlag) {
  Load({ev::Premium("a", "2021-03-04", "1234")});
  const std::string date = "id,date,group,amount\na,03/04/2021,g,1234\n";
  const std::string amount = "id,date,group,amount\na,2021-03-04,g,\"1,234\"\n";
  EXPECT_THAT(Refusal(date), AllOf(HasSubstr("date"), HasSubstr("--date-order")));
  EXPECT_THAT(Refusal(amount), AllOf(HasSubstr("amount"), HasSubstr("--decimal-mark")));
  ExpectDuplicates(Table("premium_received", date, {"--date-order", "mdy"}), 1);
  ExpectDuplicates(Table("premium_received", amount, {"--decimal-mark", "point"}), 1);
}

TEST_F(Tables, AllBadRowsAreReportedAndNothingIsStored) {
  const std::string errors = Refusal(
      "id,date,group,amount\na,2021-03-01,g,1.50\nb,2021-02-30,g,1\nc,2021-03-01,g,\n"
      "d,2021-03-01,g,$5\ne,2021-03-01,g,1,50\nf,2021-03-01,g,-\ng1,2021-03-01,g,0.001\n");
  EXPECT_THAT(errors, testing::Not(HasSubstr("t.csv:2:")));
  for (int line = 3; line <= 8; ++line) EXPECT_THAT(errors, HasSubstr(fmt::format(":{}:", line)));
}

TEST_F(Tables, EstimatesComeLongOrWide) {
  Load({ev::Event("e", "2021-12-31",
                  "'estimates_updated':{'group':'g','cause':'NON_FINANCIAL','estimates':[{'kind':"
                  "'CLAIM','start':'2022-01-31','step_months':1,'amounts':[10,0,30.5]}]}")});
  const std::string head = "id,date,group,cause,";
  const std::string row = "e,2021-12-31,g,non-financial,";
  const std::vector<std::string> layouts = {
      head + "kind,due,amount\n" + row + "claim,2022-01-31,10\n" + row + "claim,2022-02-28,0\n" +
          row + "claim,2022-03-31,30.5\n",
      head + "due,claims\n" + row + "2022-01-31,10\n,,,,2022-02-28,0\n,,,,2022-03-31,30.5\n",
      head + "kind,Jan 2022,Feb 2022,Mar 2022\n" + row + "CLAIM,10,0,30.5\n"};
  for (const std::string& bytes : layouts) {
    SCOPED_TRACE(bytes);
    ExpectDuplicates(Table("estimates_updated", bytes), 1);
  }
  EXPECT_THAT(Refusal(head + "kind,2022-01,2022-02,2022-03\n" + row + "CLAIM,10,,30.5\n",
                      "estimates_updated"),
              HasSubstr("2022-02 is empty within the series"));
}

TEST_F(Tables, KeepEverySwitchOfAnEstimate) {
  const google::protobuf::Descriptor& estimate = *v1::Estimate::descriptor();
  int switches = 0;
  for (int i = 0; i < estimate.field_count(); ++i) {
    if (estimate.field(i)->type() != google::protobuf::FieldDescriptor::TYPE_BOOL) continue;
    const std::string& name = estimate.field(i)->name();
    Table("estimates_updated", fmt::format("id,date,group,cause,kind,{0},due,amount\n"
                                           "{0},2021-12-31,g,FINANCIAL,CLAIM,yes,2022-01-31,10\n",
                                           name));
    EXPECT_THAT(Ask({"events", "--format", "jsonl"}), HasSubstr('"' + name + "\":true"));
    ++switches;
  }
  EXPECT_GE(switches, 2);
}

TEST_F(Tables, CurvesComeLongOrWide) {
  Load({ev::Event("c", "2021-06-30",
                  "'curve_published':{'curve':'market','points':[{'years':0.5,'rate':0.041},"
                  "{'years':10,'rate':0.045}]}")});
  for (const char* bytes :
       {"id,date,curve,years,rate\nc,2021-06-30,market,10,4.5%\nc,2021-06-30,market,0.5,0.041\n",
        "id;date;curve;6M;10Y\nc;2021-06-30;market;4,1 %;4,5 %\n"}) {
    ExpectDuplicates(Table("curve_published", bytes), 1);
  }
  EXPECT_THAT(Refusal("id,date,curve,years,rate\nd,2021-07-31,market,1,4.5\n", "curve_published"),
              HasSubstr("%"));
}

TEST_F(Tables, EveryTemplateIsReadAlikeFromCsvAndFromXlsx) {
  for (const std::string& kind : Split(Output({"template"}))) {
    for (const Words& shape : {Words{}, Words{"--wide"}}) {
      if (!shape.empty() && Cli({"template", kind, "--wide"}).status != 0) continue;
      SCOPED_TRACE(kind);
      const ScratchDirectory folder;
      if (kind == "period_locked")
        Output({"ingest", "--store", folder.path() / "s", File(InBook("life", {ev::Open()}))});
      if (kind == "event_approved") {
        Output({"ingest", "--store", folder.path() / "s", "--sender", "bob",
                File(InBook("life", {ev::Open(), ev::Event("close-2021-12", "2021-12-31",
                                                           "'period_closed':{}")}))});
      }
      const Result sample = Cli(Words{"template", kind} + shape);
      const TextLines headings = Split(Split(sample.out).at(0), ',');
      EXPECT_THAT(headings, testing::IsSupersetOf({"source", "book"}));
      EXPECT_EQ(Split(sample.err).size(), headings.size()) << "a note for each column";
      const auto ingest = [&](const std::string& file) {
        const std::string path = folder.path() / file;
        Output(Words{"template", kind, "--to", path} + shape);
        return Cli({"ingest", "--store", folder.path() / "s", "--book", "life", path});
      };
      const Result first = ingest(kind + ".csv");
      EXPECT_THAT(first.status, testing::AnyOf(0, 3)) << first.err;
      const Result second = ingest(kind + ".xlsx");
      EXPECT_THAT(second.out, HasSubstr(" 0 events stored")) << second.err;
    }
  }
}

// `./dev fuzz` searches harder.
TEST_F(Tables, DamagedFilesAreTakenOrRefusedButNeverFail) {
  Output({"template", "group_recognised", "--to", Path("seed.xlsx")});
  const std::vector<std::string> seeds = {Output({"template", "group_recognised"}),
                                          Output({"template", "group_recognised", "--wide"}),
                                          ReadFile(Path("seed.xlsx"))};
  const std::string noise = "\",;\t\n\r(-).%09eE/ \xFF\xC3";
  std::mt19937 dice(7);  // NOLINT(cert-msc32-c,cert-msc51-cpp): a failure must repeat.
  for (int round = 0; round < Rounds(150); ++round) {
    std::string bytes = seeds[dice() % seeds.size()];
    for (size_t edits = 1 + dice() % 4; edits > 0; --edits)
      bytes.replace(dice() % bytes.size(), dice() % 3, dice() % 3, noise[dice() % noise.size()]);
    const Result result = Table("group_recognised", bytes, {"--dry-run"});
    EXPECT_THAT(result.status, testing::AnyOf(0, 2, 3)) << round << ": " << result.err;
  }
}

}  // namespace
}  // namespace accrete
