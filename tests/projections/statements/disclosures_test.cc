#include <gmock/gmock.h>

#include <numeric>

#include "ledger/date.h"
#include "tests/support/events.h"
#include "tests/support/random_insurer.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::ElementsAre;

// The credits to some accounts and those below them.
int64_t Credits(const BalanceMap& balances, const TextLines& accounts) {
  int64_t sum = 0;
  for (const auto& [account, balance] : balances) {
    for (const std::string& parent : accounts) sum -= IsWithin(account, parent) ? balance : 0;
  }
  return sum;
}

void ExpectToRoll(const Disclosure& table) {
  std::vector<int64_t> sum = table.at("opening");
  for (const auto& [key, amounts] : table) {
    for (size_t i = 0; i < sum.size() && !key.starts_with("opening") && !key.starts_with("closing");
         ++i)
      sum[i] += amounts[i];
  }
  EXPECT_EQ(sum, table.at("closing"));
  for (const std::string end : {"opening", "closing"}) {
    for (size_t i = 0; i < sum.size(); ++i)
      EXPECT_EQ(table.at(end + "_assets")[i] + table.at(end + "_liabilities")[i], table.at(end)[i]);
  }
  EXPECT_THAT(table.at("other"), testing::Each(0)) << "a step has no row";
}

int64_t TotalOf(const Disclosure& table, const TextLines& keys) {
  int64_t sum = 0;
  for (const std::string& key : keys) sum += table.at(key).back();
  return sum;
}

struct TiedSide {
  std::string prefix;
  std::string balance;
  std::string revenue;
  std::string expense;
};

void ExpectToTie(const TestBook& book, Date from, Date as_of, const TiedSide& side) {
  const std::string period = "'from':'" + from.ToString() + "','as_of':'" + as_of.ToString() + "'";
  const BalanceMap opening = book.Balances(from.PlusDays(-1).ToString());
  const BalanceMap closing = book.Balances(as_of.ToString());
  const BalanceMap moved = book.Balances(as_of.ToString(), ",'from':'" + from.ToString() + "'");
  const Disclosure coverage = book.Disclose(side.prefix + "by_coverage", period);
  ExpectToRoll(coverage);
  EXPECT_EQ(coverage.at("opening").back(), Credits(opening, {side.balance}));
  EXPECT_EQ(coverage.at("closing").back(), Credits(closing, {side.balance}));
  EXPECT_EQ(coverage.at("closing")[1],
            Credits(closing, {side.balance + ":lrc:cash_flows:loss_component"}));
  // Translation rounds each posting by itself, so in a foreign group a row can differ by that.
  EXPECT_NEAR(static_cast<double>(coverage.at("revenue").back()),
              static_cast<double>(Credits(moved, {side.revenue})) * -1, 20);
  EXPECT_NEAR(static_cast<double>(TotalOf(coverage, {"incurred", "amortisation", "losses",
                                                     "past_service", "non_performance"})),
              static_cast<double>(Credits(moved, {side.expense + ":acquisition_impairment"}) -
                                  Credits(moved, {side.expense})),
              20);

  const Disclosure components = book.Disclose(side.prefix + "by_component", period);
  ExpectToRoll(components);
  EXPECT_EQ(components.at("closing")[2], Credits(closing, {side.balance + ":lrc:csm"}));
}

TEST(Disclosures, EveryRollForwardTiesToTheTrialBalanceOnRandomBooksOfEveryModel) {
  for (int seed = 0; seed < Rounds(33); ++seed) {
    SCOPED_TRACE(seed);
    const bool insurer = seed % 4 == 3;
    const TestBook book(insurer ? RandomInsurer({.seed = seed})
                                : RandomBook({.seed = seed, .with_every_model = true}));
    Dice dice(seed);
    const Date from = Date(2021, 1, 1).PlusDays(dice.OneIn(3) ? 0 : dice.Between(0, 700));
    const Date as_of = from.PlusDays(dice.Between(0, 900));
    ExpectToTie(book, from, as_of, {"", "liability", "pnl:revenue", "pnl:service_expense"});
    ExpectToTie(book, from, as_of,
                {"reinsurance_", "asset:reinsurance", "pnl:reinsurance:premiums",
                 "pnl:reinsurance:recoveries"});

    const std::string period =
        "'from':'" + from.ToString() + "','as_of':'" + as_of.ToString() + "'";
    const Disclosure position = book.Disclose("financial_position", period);
    EXPECT_EQ(position.at("assets"), position.at("liabilities_and_equity"));
    EXPECT_EQ(book.Disclose("revenue", period).at("other")[0], 0);

    // In the book's own currency these tie to the cent.
    const std::string only =
        insurer ? ",'filter':{'group':'general'}" : ",'filter':{'group':'term'}";
    const std::string term = period + only;
    const BalanceMap moved =
        book.Balances(as_of.ToString(), ",'from':'" + from.ToString() + "'" + only);
    for (const char* table : {"by_coverage", "by_component"}) {
      const Disclosure own = book.Disclose(table, term);
      EXPECT_EQ(own.at("finance").back(), -Credits(moved, {"pnl:finance", "oci"}));
    }
    EXPECT_EQ(book.Disclose("by_coverage", term).at("revenue").back(),
              -Credits(moved, {"pnl:revenue"}));
  }
}

TEST(Disclosures, NewBusinessAndTheCsmOutlookAgreeWithTheRollForward) {
  for (int seed = 0; seed < Rounds(15); ++seed) {
    TestBook book(RandomBook({.seed = seed, .with_every_model = true}));
    book.Send({ev::Close("2022-02-15")});
    const std::string period = "'as_of':'2022-02-15','filter':{'group':'term'}";
    const Disclosure components = book.Disclose("by_component", period);
    const Disclosure business = book.Disclose("new_business", period);
    const auto across = [&](const char* key) {
      return std::accumulate(business.at(key).begin(), business.at(key).end(), int64_t{0});
    };
    EXPECT_EQ(across("csm"), components.at("new_contracts")[2]) << seed;
    EXPECT_EQ(across("loss"), components.at("new_contracts")[3]) << seed;
    EXPECT_EQ(book.Disclose("csm_release", period).at("total")[0], components.at("closing")[2])
        << seed;
  }
}

std::string OneClaim(const std::string& method) {
  return ev::Group(
      "'coverage_end':'2023-12-31','estimates':[{'kind':'PREMIUM','start':'2021-01-01','amounts':["
      "2000]},"
      "{'kind':'CLAIM','start':'2023-12-31','amounts':[1331]}]",
      method);
}

TEST(Disclosures, SplitFinanceExpenseThreeWays) {
  const TestBook book(
      {ev::Open(), ev::Rate("2021-01-01", 0.1), OneClaim("LOCKED_IN"),
       ev::Premium("p", "2021-01-01", "2000"), ev::Rate("2021-12-31", 0), ev::Close("2021-12-31"),
       ev::Event("u", "2021-12-31",
                 "'estimates_updated':{'group':'g','cause':'NON_FINANCIAL','estimates':"
                 "[{'kind':'CLAIM','start':'2023-12-31','amounts':[1452]}]}")});
  const Disclosure analysis = book.Disclose("finance_analysis", "'as_of':'2021-12-31'");
  // 1,000 accretes to 1,100, and is 1,331 at a rate of zero. The 121 more is 100 at the locked
  // rate.
  EXPECT_EQ(analysis.at("accretion")[0], -100'00);
  EXPECT_EQ(analysis.at("rate_changes")[0], -231'00);
  EXPECT_EQ(analysis.at("locked_difference")[0], -21'00);
  EXPECT_EQ(analysis.at("csm_accretion")[0], -100'00);
  EXPECT_THAT(book.Disclose("finance_result", "'as_of':'2021-12-31'").at("insurance"),
              ElementsAre(-200'00, -252'00, -452'00));
  // Two years of cover are left, and the CSM is (1,100 - 100) * 2/3.
  EXPECT_THAT(book.Disclose("csm_release", "'as_of':'2021-12-31'").at("2"), ElementsAre(333'33, 0));
}

TEST(Disclosures, ShowAPortfolioThatIsAnAssetApart) {
  const TestBook book(
      {ev::Open(), ev::Rate("2021-01-01", 0.1), OneClaim("CURRENT"),
       ev::Premium("p", "2021-01-01", "2000"),
       ev::Event("a", "2021-01-01",
                 "'acquisition_prepaid':{'group':'next','portfolio':'new','amount':'70'}")});
  const Disclosure position = book.Disclose("financial_position", "'as_of':'2021-01-01'");
  EXPECT_THAT(position.at("insurance_assets"), ElementsAre(0, 70'00));
  EXPECT_THAT(position.at("insurance_liabilities"), ElementsAre(0, 2000'00));
}

TEST(Disclosures, ShowHowEachAccidentYearDeveloped) {
  const auto estimate = [](const std::string& date, const std::string& year,
                           const std::string& amount) {
    return ev::Event(
        date + year, date,
        "'claims_estimated':{'group':'g','accident_year':" + year +
            ",'risk_adjustment':0,'payments':[{'kind':'CLAIM','start':'2023-12-31','amounts':[" +
            amount + "]}]}");
  };
  const TestBook book(
      {ev::Open(), ev::Rate("2021-01-01", 0.1), OneClaim("CURRENT"),
       estimate("2021-12-31", "2021", "500"), ev::Close("2021-12-31"),
       estimate("2022-12-31", "2021", "330"), estimate("2022-12-31", "2022", "220"),
       ev::Event("paid", "2022-06-30",
                 "'benefit_paid':{'group':'g','amount':'200','accident_year':2021}"),
       ev::Close("2022-12-31")});
  const Disclosure table = book.Disclose("claims_development", "'as_of':'2022-12-31'");
  EXPECT_THAT(table.at("estimate_0"), ElementsAre(500'00, 220'00));
  EXPECT_THAT(table.at("estimate_1"), ElementsAre(530'00));
  EXPECT_THAT(table.at("paid"), ElementsAre(-200'00, 0, -200'00));
  EXPECT_THAT(table.at("present_value"), ElementsAre(300'00, 200'00, 500'00));
  EXPECT_EQ(book.Sum("liability:lic", "2022-12-31"), -500);
}

}  // namespace
}  // namespace accrete
