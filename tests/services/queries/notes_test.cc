#include <gmock/gmock.h>

#include "tests/support/events.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using NoteCells = std::map<std::string, TextLines>;

std::string Stating(const std::string& date, const std::string& fields) {
  std::string id = date + fields;
  std::erase(id, '\'');
  return ev::Event(id.substr(0, 120), date, "'facts_stated':{" + fields + "}");
}

// Each cell's amount or words.
NoteCells Note(const TestBook& book, const std::string& key, const std::string& fields = "") {
  NoteCells cells;
  const auto response =
      book.Ask<v1::GetDisclosuresRequest>("{'only':['" + key + "']" + fields + "}");
  for (const v1::Statement::Line& line : response.statements(0).lines()) {
    for (int i = 0; i < line.amounts_size(); ++i)
      cells[line.key()].push_back(line.amounts(i) + (line.texts().empty() ? "" : line.texts(i)));
  }
  return cells;
}

std::string Prepaid(const std::string& group, const std::string& date, const std::string& amount) {
  return ev::Of(group, date, "acquisition_prepaid", "'portfolio':'new','amount':'" + amount + "'");
}

// 2,000 at once for claims of 110, 121 and 1,331 at the ends of 2022, 2023 and 2029.
TextLines Annuity() {
  return {
      ev::Of("g", "2021-01-01", "group_recognised",
             "'portfolio':'annuity','curve':'market','coverage_end':'2029-12-31','estimates':[" +
                 ev::Flows("PREMIUM", "2021-01-01", "2000") + "," +
                 ev::Flows("CLAIM", kYear2, "110,121,0,0,0,0,0,1331") + "]"),
      ev::Premium("p", "2021-01-01", "2000"), ev::Close(kYear1)};
}

TEST(Notes, RollPrepaidCostsForwardWithImpairmentsAndReversalsApart) {
  TestBook book =
      At(0, {Prepaid("g", "2020-12-01", "40"), Prepaid("soon", "2020-12-01", "100"),
             Prepaid("far", "2021-03-01", "70"), Prepaid("undated", "2021-03-01", "5"),
             ev::Savings(), ev::Of("soon", "2021-04-30", "acquisition_impaired", "'amount':'30'"),
             ev::Of("soon", "2021-09-30", "acquisition_impaired", "'amount':'-12'"),
             Stating("2021-06-01", "'group':'soon','expected_on':'2022-12-31'"),
             Stating("2021-06-01", "'group':'far','expected_on':'2024-01-01'"), ev::Close(kYear1)});
  // One that is undone is neither.
  book.Send({ev::Of("far", "2021-05-31", "acquisition_impaired", "'amount':'7'")});
  book.Send({ev::Reverse("undo", "faracquisition_impaired2021-05-31")});
  const Disclosure note = book.Disclose("acquisition_asset", "'from':'2021-01-01'");
  for (const auto& [line, amount] : std::map<std::string, int>{{"opening", 140},
                                                               {"paid", 75},
                                                               {"transferred", -40},
                                                               {"impaired", -30},
                                                               {"reversed", 12},
                                                               {"closing", 157},
                                                               {"1", 82},
                                                               {"2", 0},
                                                               {"3", 70},
                                                               {"not_stated", 5}})
    EXPECT_THAT(note.at(line), ElementsAre(amount * 100)) << line;
}

// At 10% they are worth 100 + 100 + 1,331 / 1.1^8.
TEST(Notes, ShowWhenLiabilitiesArePaidAndWhatIsPayableOnDemand) {
  TestBook book = At(0.1, Annuity());
  NoteCells note = Note(book, "maturity");
  EXPECT_EQ(note["1"][0], "110.00");
  EXPECT_EQ(note["2"][0], "121.00");
  EXPECT_EQ(note["later"][0], "1331.00");
  EXPECT_EQ(note["discounting"][0], "-741.08");
  EXPECT_EQ(note["unmeasured"][0], "0.00");
  EXPECT_EQ(note["on_demand:annuity"][0], "not stated");

  book.Send({Stating(kYear1, "'group':'g','payable_on_demand':'1500'"), ev::Close(kYear2)});
  EXPECT_EQ(Note(book, "maturity", ",'as_of':'2021-12-31'")["on_demand:annuity"][0], "1500.00");
  // Last year's amount is not this year's.
  EXPECT_EQ(Note(book, "maturity")["on_demand:annuity"][0], "not stated");
}

TEST(Notes, GiveTheCurveInForceAtEachTermBesideThatOfTheYearBefore) {
  TestBook book = At(0.1, Annuity());
  book.Send({ev::Event("steep", "2022-11-30",
                       "'curve_published':{'curve':'market','points':[{'years':1,'rate':0.01},{'"
                       "years':10,'rate':0.03}]}"),
             ev::Event("unused", kYear2,
                       "'curve_published':{'curve':'other','points':[{'years':1,'rate':0.02}]}"),
             ev::Close(kYear2)});
  const NoteCells note = Note(book, "discount_curves", ",'comparative':true");
  ASSERT_EQ(note.size(), 1);
  const TextLines& rates = note.at("EUR:market");
  EXPECT_THAT((TextLines{rates[0], rates[3], rates[6], rates[7], rates[13]}),
              ElementsAre("0.010000", "0.030000", "2022-11-30", "0.100000", "2021-01-01"));
  EXPECT_THAT(
      book.Ask<v1::GetDisclosuresRequest>("{'as_of':'2021-12-31','comparative':true}").notes(),
      Contains("There are no figures for the year before"));
}

TEST(Notes, TakeAGroupsFactsFromItselfItsPortfolioOrTheBookAndKeepThemOnceLocked) {
  TestBook book = At(0.1, Annuity());
  EXPECT_THAT(Note(book, "policies")["confidence_level:not_stated"],
              ElementsAre("not stated", "g"));
  for (const auto& [subject, level] : {std::pair("'portfolio':'annuity',", "0.8"), {"", "0.7"}})
    book.Send(
        {Stating("2021-01-01", std::string(subject).append("'confidence_level':").append(level))});
  book.Send({Stating(kYear1, "'topic':'Liquidity','text':'Bonds match the payments.'"),
             ev::Lock("lock", kYear1)});
  book.Send({Stating(kYear1, "'group':'g','confidence_level':0.9"),
             Stating(kYear2, "'group':'gg','rating':'A'"), ev::Close(kYear2)});
  NoteCells locked = Note(book, "policies", ",'as_of':'2021-12-31'");
  EXPECT_THAT(locked["confidence_level:0.8"], ElementsAre("0.800000", "g"));
  EXPECT_EQ(locked["words:Liquidity"][0], "Bonds match the payments.");
  EXPECT_THAT(book.Ask<v1::GetDisclosuresRequest>("{'as_of':'2021-12-31'}").notes(),
              Contains(HasSubstr("changed after it was locked")));
  EXPECT_TRUE(Note(book, "policies").contains("confidence_level:0.9"));
  const auto notes = book.Ask<v1::GetDisclosuresRequest>("{}").notes();
  EXPECT_THAT(notes, Contains(HasSubstr("check the spelling (group gg)")));
}

TEST(Notes, RefuseFactsThatTheirSubjectCannotHave) {
  TestBook book = At(0, {});
  for (const auto& [fields, message] : std::map<std::string, std::string>{
           {"", "is missing"},
           {"'confidence_level':75", "confidence_level"},
           {"'lot':'b','confidence_level':0.7", "is no fact of the lot"},
           {"'lot':'b','group':'g','rating':'A'", "cannot go with group"},
           {"'lot':'b','fair_value_level':4", "fair_value_level"},
           {"'group':'g','payable_on_demand':'-1'", "payable_on_demand"},
           {"'group':'g','expected_on':'2020-01-01'", "must not be before"},
           {"'group':'g','counterparty':'demo'", "is this book"},
           {"'account':'asset','counterparty':'us'", "mark the group or the lot"},
           {"'topic':'Risk'", "text"}})
    EXPECT_THAT(book.RefusalOf({Stating(kYear1, fields)}), HasSubstr(message)) << fields;
  EXPECT_THAT(
      book.RefusalOf({ev::Event(
          "m", kYear1, "'measure_defined':{'measure':'m','exclusions':[{'account':'oci'}]}")}),
      HasSubstr("no part of profit"));
}

// Each treaty has been paid for, and expects all of its recoveries next year.
TEST(Notes, RateTheReinsurersWithoutNettingOneAgainstAnother) {
  TextLines lines = {Stating(kYear1, "'group':'rated','rating':'AA','reinsurer':'Alpha Re'"),
                     ev::Close(kYear1)};
  for (const auto& [group, amount] : {std::pair("rated", "300"), {"unrated", "50"}}) {
    lines.push_back(ev::Of(group, "2021-01-01", "group_recognised",
                           "'portfolio':'ceded','curve':'market','coverage_end':'2022-12-31','"
                           "reinsurance':{},'estimates':[" +
                               ev::Flows("PREMIUM", "2021-01-01", amount) + "," +
                               ev::Flows("CLAIM", kYear2, amount) + "]"));
    lines.push_back(ev::Of(group, "2021-01-01", "reinsurance_premium_paid",
                           std::string("'amount':'").append(amount).append("'")));
  }
  TestBook book = At(0, lines);
  book.Post(kYear1, "pnl:other_expense", "asset:reinsurance:lic:payable", "20",
            ",'portfolio':'ceded'");
  NoteCells note = Note(book, "credit_risk");
  EXPECT_EQ(note["rating:AA"][1], "300.00");
  EXPECT_EQ(note["reinsurer:Alpha Re"][1], "300.00");
  EXPECT_EQ(note["rating:not_stated"][1], "50.00");
  EXPECT_EQ(note["exposure"][1], "350.00");
  EXPECT_EQ(note["assets"][1], "330.00");
}

TEST(Notes, ShowConcentrationsByCurrencyGuaranteeAndLabel) {
  const auto savings = [](const std::string& group, const std::string& more) {
    return ev::Of(group, "2021-01-01", "group_recognised",
                  "'curve':'market','coverage_end':'2024-01-01','estimates':[" +
                      ev::Flows("PREMIUM", "2021-01-01", "1000") +
                      "],'account':{'rates':[{'from':'2021-01-01','until':'2024-01-01','rate':0}]" +
                      more);
  };
  const TestBook book =
      At(0, {ev::Dollar("2021-01-01", 0.8), ev::Dollar(kYear1, 0.9),
             savings("g", ",'guarantee':0},'labels':{'region':'north'}"),
             ev::InDollars(savings("us", "}")), ev::Premium("p", "2021-01-01", "1000"),
             ev::InDollars(ev::Premium("q", "2021-01-01", "1000", "us")), ev::Close(kYear1),
             ev::InDollars(Stating(kYear1, "'group':'us','payable_on_demand':'500'")),
             Stating(kYear1, "'group':'g','payable_on_demand':'0'")});
  NoteCells note = Note(book, "concentrations");
  for (const char* line : {"currency:USD", "guarantee:none", "label:region:"})
    EXPECT_EQ(note[line][0], "900.00") << line;
  for (const char* line : {"currency:EUR", "guarantee:0.000000", "label:region:north"})
    EXPECT_EQ(note[line][0], "1000.00") << line;
  EXPECT_EQ(Note(book, "maturity")["on_demand:"][0], "450.00");
}

// The pool has shares worth 1,200 and idle cash of 200, and the group has half of it.
TEST(Notes, ShowTheUnderlyingItemsAndWhatWasMitigated) {
  const auto fee = [](const std::string& group, const std::string& more) {
    return ev::Of(
        group, "2021-01-01", "group_recognised",
        "'curve':'market','model':'VARIABLE_FEE','coverage_end':'2023-12-31','estimates':[" +
            ev::Flows("PREMIUM", "2021-01-01", "1200") + "," +
            ev::Flows("INVESTMENT_COMPONENT", kYear3, "900") + "]" + more);
  };
  TestBook book =
      At(0, {fee("g", ",'pool':'p','pool_share':0.5"), ev::Premium("p", "2021-01-01", "1200"),
             ev::Event("b", "2021-01-01",
                       "'asset_bought':{'pool':'p','lot':'b','classification':'FVPL','cost':'1000',"
                       "'equity':{'units':1}}"),
             ev::OfLot(kYear1, "asset_priced", "'value':'1200'"), fee("outside", ""),
             ev::Of("outside", kYear1, "underlying_items_changed",
                    "'fair_value_change':'10','mitigated':'4'"),
             ev::Close(kYear1)});
  NoteCells note = Note(book, "underlying_items");
  EXPECT_EQ(note["equities"][0], "600.00");
  EXPECT_EQ(note["cash"][0], "100.00");
  EXPECT_EQ(note["mitigated"][0], "4.00");
  EXPECT_EQ(note["total"][0], "not stated");
  book.Send({Stating(kYear1, "'group':'outside','underlying_value':'1210'")});
  EXPECT_EQ(Note(book, "underlying_items")["total"][0], "1910.00");
}

TEST(Notes, ShowInvestmentsByLevelAndStageAndRollTheAllowanceForward) {
  const TestBook book =
      At(0, {ev::Bond("AMORTISED_COST", "1000", "'face':'1000','maturity':'2030-12-31'"),
             ev::Event("c", "2021-01-01",
                       "'asset_bought':{'pool':'p','lot':'c','security':'XS1','classification':'"
                       "FVOCI','cost':'500',"
                       "'bond':{'face':'500','maturity':'2030-12-31','curve':'market'}}"),
             Stating("2021-01-01", "'security':'XS1','fair_value_level':1,'rating':'AAA'"),
             ev::OfLot(kYear1, "credit_loss_assessed", "'stage':1,'allowance':'10'"),
             ev::Close(kYear1),
             ev::OfLot(kYear2, "credit_loss_assessed", "'stage':2,'allowance':'80'"),
             ev::OfLot(kYear2, "asset_priced", "'value':'850'"), ev::Close(kYear2)});
  NoteCells note = Note(book, "investments");
  EXPECT_THAT(note["bonds_amortised_cost"], ElementsAre("920.00", "850.00", ""));
  EXPECT_THAT(note["level_1"], ElementsAre("500.00", "500.00", ""));
  EXPECT_THAT(note["level_not_stated"], ElementsAre("920.00", "850.00", ""));
  EXPECT_THAT(note["stage_2"], ElementsAre("920.00", "850.00", "80.00"));
  EXPECT_THAT(note["stage_not_stated:AAA"], ElementsAre("500.00", "500.00", "not stated"));
  const Disclosure losses = book.Disclose("credit_losses", "'from':'2022-01-01'");
  EXPECT_THAT(losses.at("transfers"), ElementsAre(-10'00, 10'00, 0, 0, 0));
  EXPECT_THAT(losses.at("remeasured"), ElementsAre(0, 70'00, 0, 0, 70'00));
  EXPECT_THAT(losses.at("closing"), ElementsAre(0, 80'00, 0, 0, 80'00));
}

TEST(Notes, GiveNoFairValueToPropertyWithoutARecentValuation) {
  const TestBook book = At(0, {ev::Event("b", "2021-01-01",
                                         "'asset_bought':{'pool':'p','lot':'b','classification':'"
                                         "COST','cost':'1000','property':{}}"),
                               ev::OfLot("2022-06-30", "asset_priced", "'value':'1300'")});
  for (const auto& [day, value] :
       {std::pair(kYear1, "not stated"), {kYear2, "1300.00"}, {kYear3, "not stated"}})
    EXPECT_EQ(Note(book, "investments",
                   std::string(",'as_of':'").append(day).append("'"))["property_cost"][1],
              value);
}

TEST(Notes, TellOfSlipsThatWouldGoUnseen) {
  TestBook book = At(0.1, Annuity());
  book.Post(kYear1, "pnl:service_expense:claims", "liability:lic:cash_flows", "5", ",'group':'g'");
  book.Send(
      {ev::Event("m", kYear1,
                 "'measure_defined':{'measure':'Core','exclusions':[{'account':'pnl:financ'}]}")});
  const auto notes = book.Ask<v1::GetDisclosuresRequest>("{}").notes();
  EXPECT_THAT(notes, Contains(HasSubstr("without its portfolio")));
  EXPECT_THAT(notes, Contains(HasSubstr("(did you mean pnl:finance?)")));
  EXPECT_THAT(book.Ask<v1::GetDisclosuresRequest>("{'filter':{'group':'h'}}").notes(),
              Contains(HasSubstr("check its spelling")));
}

// 100 dollars are paid on the day, at 0.90 in place of 1.
TEST(Notes, SayWhatACurrencyShockDoesToTheCashOfItsDay) {
  const TestBook book =
      At(0, {ev::Dollar(kYear1, 1), ev::Close(kYear1),
             ev::InDollars(ev::Event("b", kYear1,
                                     "'asset_bought':{'pool':'p','lot':'b','classification':'FVPL',"
                                     "'cost':'100','equity':{'units':1}}"))});
  EXPECT_THAT(book.Ask<v1::GetDisclosuresRequest>("{'shocks':[{'name':'USD-10%'}]}").notes(),
              Contains(HasSubstr("by 10.00; take that off equity")));
}

TEST(Notes, ReconcileAMeasureToItsSubtotal) {
  TestBook book = At(
      0,
      {ev::Event(
          "m", "2021-01-01",
          "'measure_defined':{'measure':'Core','exclusions':[{'account':'pnl:other_expense:move',"
          "'tax_rate':0.25},{'account':'pnl:financing'}]}")});
  book.Post("2021-02-01", "asset:cash", "pnl:investment:interest", "500");
  book.Post("2021-03-01", "pnl:other_expense:move", "asset:cash", "80");
  book.Post("2021-04-01", "pnl:financing", "asset:cash", "30");
  NoteCells note = Note(book, "measures");
  EXPECT_EQ(note["Core:operating_profit"][0], "420.00");
  EXPECT_THAT(note["Core:pnl:other_expense:move"], ElementsAre("80.00", "-20.00", ""));
  // It was never in that subtotal.
  EXPECT_THAT(note["Core:pnl:financing"], ElementsAre("0.00", "not stated", ""));
  EXPECT_EQ(note["Core"][0], "500.00");
  // The year before is presented as this one is.
  book.Send({Stating(kYear2, "'investing':'NOT_MAIN_BUSINESS'"), ev::Close(kYear2)});
  EXPECT_EQ(Note(book, "measures", ",'comparative':true")["Core:operating_profit"][3], "-80.00");
}

// At 11% the claims are worth 110 / 1.11 + 121 / 1.11^2 + 1,331 / 1.11^8 = 774.86, and not 820.92.
TEST(Notes, HaveTheSensitivityOnlyOnRequest) {
  const TestBook book = At(0.1, Annuity());
  EXPECT_THAT(ToJson(book.Ask<v1::GetDisclosuresRequest>("{}")), Not(HasSubstr("\"sensitivity\"")));
  EXPECT_THAT(Note(book, "sensitivity", ",'shocks':[{'name':'rates+100bp'}]")["equity:rates+100bp"],
              ElementsAre("46.06", "0.00", "0.00", "46.06"));
}

}  // namespace
}  // namespace accrete
