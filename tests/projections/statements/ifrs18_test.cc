#include <gmock/gmock.h>

#include "ledger/date.h"
#include "tests/support/events.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsSupersetOf;
using LineAmounts = std::map<std::string, double>;

std::string Bought(const std::string& lot, const std::string& classification, int cost,
                   const std::string& instrument) {
  return ev::Event(lot, "2021-01-01",
                   "'asset_bought':{'pool':'p','lot':'" + lot + "','classification':'" +
                       classification + "','cost':'" + std::to_string(cost) + "'," + instrument +
                       "}");
}

std::string OnLot(const std::string& lot, const std::string& kind, const std::string& fields) {
  return ev::Event(lot + kind, kYear1, "'" + kind + "':{'lot':'" + lot + "'," + fields + "}");
}

// One year of an insurer with every class of investment, an owner, a lender and a tax office.
TestBook FullYear() {
  const std::string bond =
      "'bond':{'face':'1000','maturity':'2025-12-31','coupon':0.05,'coupons_per_year':1,'curve':'"
      "market'}";
  TestBook book =
      At(0, {ev::Group("'coverage_end':'2022-12-31','estimates':[" +
                       ev::Flows("PREMIUM", "2021-01-01", "1000") + "," +
                       ev::Flows("ACQUISITION", "2021-01-01", "100") + "," +
                       ev::Flows("CLAIM", "2021-12-31", "300,300") + "]"),
             ev::Premium("premium", "2021-01-01", "1000"),
             ev::On("2021-01-01", "expense_paid", "'kind':'ACQUISITION','amount':'100'"),
             ev::On("2021-06-30", "expense_paid", "'kind':'NON_ATTRIBUTABLE','amount':'7'"),
             ev::On(kYear1, "benefit_paid", "'amount':'300'"),
             Bought("kept", "AMORTISED_COST", 1000, bond),
             OnLot("kept", "asset_sold", "'face':'400','proceeds':'412'"),
             Bought("traded", "FVOCI", 1000, bond),
             OnLot("traded", "asset_sold", "'face':'500','proceeds':'520'"),
             OnLot("traded", "asset_priced", "'value':'1040'"),
             Bought("shares", "FVOCI", 500, "'equity':{'units':5}"),
             OnLot("shares", "asset_priced", "'value':'530'"),
             OnLot("shares", "asset_income_received", "'amount':'9'"),
             Bought("office", "FVPL", 800, "'property':{}"),
             OnLot("office", "asset_priced", "'value':'825'"),
             Bought("land", "COST", 300, "'property':{}"),
             OnLot("land", "asset_income_received", "'amount':'14'"),
             Bought("broker", "EQUITY_METHOD", 200, "'business':{}"),
             OnLot("broker", "business_result_reported", "'net_profit':'35'"),
             OnLot("broker", "asset_income_received", "'amount':'6'"),
             Bought("agent", "EQUITY_METHOD", 100, "'business':{}"),
             OnLot("agent", "asset_sold", "'proceeds':'103'"),
             ev::Close(kYear1)});
  book.Post("2021-01-01", "asset:cash", "equity:capital", "5000");
  book.Post("2021-01-01", "asset:cash", "liability:borrowings", "2000");
  book.Post("2021-07-01", "pnl:financing", "asset:cash", "60");
  book.Post("2021-09-01", "equity:retained_earnings:dividends", "liability:dividends", "45");
  book.Post("2021-10-01", "liability:dividends", "asset:cash", "25");
  book.Post("2021-11-01", "liability:tax", "asset:cash", "30");
  book.Post("2021-01-01", "asset:equipment", "equity:capital", "77");
  book.Post(kYear1, "pnl:tax", "liability:tax", "50");
  book.Post(kYear1, "oci:tax:not_reclassified", "liability:tax:deferred", "8");
  return book;
}

// The CSM of 300 is released over two years, so the service result is 150. Each bond earns 50.
TEST(Ifrs18, PutsEachItemOfProfitInItsCategory) {
  const LineAmounts expected = {
      {"service_result", 150},      {"interest_income", 100},
      {"amortised_cost_gains", 12}, {"other_realised_gains", 20},
      {"fair_value_gains", 25},     {"dividends", 9},
      {"property_income", 14},      {"other_operating", -7},
      {"operating_profit", 323},    {"share_of_profit", 35},
      {"other_investing", 3},       {"profit_before_financing_and_tax", 361},
      {"financing", -60},           {"profit_before_tax", 301},
      {"income_tax", -50},          {"profit", 251}};
  EXPECT_THAT(FullYear().UnderIfrs18(kYear1), IsSupersetOf(expected));
}

TEST(Ifrs18, SplitsOciAndShowsEachClassOfInvestment) {
  const LineAmounts expected = {{"oci_bonds", 20},
                                {"oci_bonds_reclassified", -20},
                                {"oci_recyclable", 20},
                                {"oci_equities", 30},
                                {"oci_not_recyclable", 22},
                                {"oci", 42},
                                {"at_amortised_cost", 600},
                                {"at_fvoci", 520 + 530},
                                {"at_fvpl", 0},
                                {"property_at_fair_value", 825},
                                {"property_at_cost", 300},
                                {"equity_method", 229},
                                {"borrowings", 2000},
                                {"current_tax_liabilities", 20},
                                {"deferred_tax_liabilities", 8},
                                {"sundry_liabilities", 20},
                                {"insurance_liabilities", 450}};
  EXPECT_THAT(FullYear().UnderIfrs18(kYear1), IsSupersetOf(expected));
}

// The equipment came in kind on a day with cash, and only 25 of the dividend is paid.
TEST(Ifrs18, RollsEquityAndCashForward) {
  const LineAmounts expected = {{"closing_capital", 5077},
                                {"retained_earnings_dividends", -45},
                                {"closing_retained_earnings", 206},
                                {"closing_equities_reserve", 30},
                                {"closing_equity", 5325},
                                {"premiums_received", 1000},
                                {"claims_paid", -300},
                                {"acquisition_paid", -100},
                                {"expenses_paid", -7},
                                {"interest_received", 100},
                                {"dividends_received", 9},
                                {"rent_received", 14},
                                {"tax_paid", -30},
                                {"other_operating_cash", 0},
                                {"operating_cash", 686},
                                {"investments_bought", -3900},
                                {"investments_sold", 1035},
                                {"distributions_received", 6},
                                {"capital_received", 5000},
                                {"dividends_paid", -25},
                                {"borrowed", 2000},
                                {"interest_paid", -60},
                                {"financing_cash", 6915},
                                {"closing_cash", 4742}};
  EXPECT_THAT(FullYear().UnderIfrs18(kYear1), IsSupersetOf(expected));
}

// The first loan is reversed, and the lock defers the second.
TEST(Ifrs18, ShowsManualCashGrossAndEntryByEntry) {
  TestBook book = At(0, {ev::Close(kYear1)});
  for (const char* day : {"2021-02-01", "2021-03-01"})
    book.Post(day, "asset:cash", "liability:borrowings", "500");
  book.Send({ev::Reverse("undo", "2021-02-01asset:cashliability:borrowings")});
  for (int i = 0; i < 40; ++i) book.Send({ev::Rate(Date(2021, 4, 1).PlusDays(i).ToString(), 0)});
  book.Post("2021-03-01", "liability:borrowings", "asset:cash", "500");
  book.Post(kYear1, "pnl:financing", "liability:borrowings:interest", "50");
  book.Post(kYear1, "pnl:other_expense", "asset:cash", "1");
  book.Send({ev::Lock("lock", kYear1)});
  book.Post("2021-06-01", "asset:loans", "asset:cash", "90");
  book.Post(kYear2, "liability:borrowings:interest", "asset:cash", "50");
  const LineAmounts first = {{"borrowed", 500},
                             {"borrowings_repaid", -500},
                             {"interest_paid", 0},
                             {"loans_made", 0},
                             {"other_operating_cash", -1}};
  EXPECT_THAT(book.UnderIfrs18(kYear1), IsSupersetOf(first));
  const LineAmounts second = {
      {"interest_paid", -50}, {"loans_made", -90}, {"other_operating_cash", 0}};
  EXPECT_THAT(book.UnderIfrs18(kYear2), IsSupersetOf(second));
}

TEST(Ifrs18, MovesTheInvestmentReturnOnceInvestingIsNoMainBusiness) {
  TestBook book = FullYear();
  book.Send({ev::Event("no", "2021-01-01", "'facts_stated':{'investing':'NOT_MAIN_BUSINESS'}")});
  const LineAmounts expected = {{"operating_profit", 143},
                                {"profit_before_financing_and_tax", 361},
                                {"operating_cash", 563},
                                {"investing_cash", -3900 + 1035 + 6 + 123}};
  EXPECT_THAT(book.UnderIfrs18(kYear1), IsSupersetOf(expected));
}

// A bond of 100 dollars goes from 0.80 to 0.90.
TEST(Ifrs18, LetsAnExchangeDifferenceFollowItsItem) {
  TestBook book = At(
      0, {ev::Dollar("2021-01-01", 0.8), ev::Dollar(kYear1, 0.9),
          ev::InDollars(ev::Bond("AMORTISED_COST", "100", "'face':'100','maturity':'2025-12-31'")),
          ev::Close(kYear1)});
  EXPECT_EQ(book.UnderIfrs18(kYear1).at("operating_profit"), 10);
  book.Send({ev::Event("no", kYear1, "'facts_stated':{'investing':'NOT_MAIN_BUSINESS'}")});
  EXPECT_THAT(
      book.UnderIfrs18(kYear1),
      IsSupersetOf(LineAmounts{{"operating_profit", 0}, {"other_investing", 10}, {"profit", 10}}));
}

// Example 16 of IFRS 17 has the current period book yield.
TEST(Ifrs18, NeverRecyclesOciThatMatchesTheUnderlyingItems) {
  const TestBook book(Split(ReadFile(
      SourcePath("tests/scenarios/ifrs17/example-16-current-period-book-yield/events.jsonl"))));
  const LineAmounts lines = book.UnderIfrs18(kYear1);
  EXPECT_NE(lines.at("oci_matched"), 0);
  EXPECT_EQ(lines.at("oci_not_recyclable"), -lines.at("oci_bonds"));
  EXPECT_EQ(lines.at("oci_insurance_finance"), 0);
}

TEST(Ifrs18, NamesAccountsOfUnknownCategoryAndLeavesTheDefaultLayoutAlone) {
  TestBook book = FullYear();
  book.Post("2021-05-01", "pnl:corporation_tax", "asset:cash", "1");
  book.Post("2021-05-02", "equity:dividends", "asset:cash", "2");
  EXPECT_THAT(book.Ask<v1::GetReportRequest>("{'layout':'LAYOUT_IFRS18'}").notes(),
              Contains(HasSubstr("(pnl:corporation_tax)")));
  EXPECT_THAT(book.UnderIfrs18(kYear1),
              IsSupersetOf(LineAmounts{
                  {"capital", 5077}, {"equity_dividends", -47}, {"dividends_paid", -27}}));
  EXPECT_EQ(book.BalanceSheet(kYear1).at("capital")[0], 5075'00);
  EXPECT_EQ(book.Ask<v1::GetReportRequest>("{}").statements_size(), 3);
}

}  // namespace
}  // namespace accrete
