// Batches for the general ledger, and the reconciliation with it.
#include <gmock/gmock.h>

#include <map>
#include <set>

#include "ledger/currency.h"
#include "tests/support/program/store_fixture.h"
#include "tests/support/random_book.h"

namespace accrete {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;

// One premium of 1,000 on 1 January.
class GeneralLedger : public WithStore {
 protected:
  GeneralLedger() {
    TextLines year = Year();
    year.pop_back();
    Load(year);
  }

  [[nodiscard]] Words Export(const std::string& since, const Words& more = {}) const {
    return Words{"export", "--mapping", chart, "--since", since} + more;
  }
  [[nodiscard]] Result Reconcile(const TextLines& lines, const Words& more = {}) const {
    return Cli(Words{"reconcile", "--store", store, "--mapping", chart, "--as-of", "2021-12-31",
                     "--format", "csv", WriteLines(Path("tb.csv"), lines)} +
               more);
  }
  // Adds a plain batch to the balances of a general ledger.
  static void Post(const std::string& batch, std::map<std::string, Money>& balances) {
    const TextLines lines = Split(batch);
    std::map<std::string, Money> journals;
    for (size_t i = 1; i < lines.size(); ++i) {
      const TextLines cells = Split(lines[i] + ",.", ',');
      const Money amount = Currency::ParseTotal(cells[6].empty() ? "-" + cells[7] : cells[6]);
      balances[cells[3]] += amount;
      journals[cells[1]] += amount;
    }
    for (const auto& [id, sum] : journals) EXPECT_TRUE(sum.zero()) << id;
  }

  std::string chart =
      WriteLines(Path("chart.csv"), {"account,gl_account,gl_product", "asset:cash,1000,",
                                     "liability,2000,{portfolio}", "pnl,4000,", "equity,3000,"});
};

TEST_F(GeneralLedger, EachLayoutHasTheColumnsOfItsSystem) {
  EXPECT_THAT(Split(Ask(Export("0"))),
              ElementsAre("batch,journal,date,gl_account,gl_product,currency,debit,credit",
                          EndsWith("-20210101,2021-01-01,1000,,EUR,1000.00,"),
                          EndsWith("-20210101,2021-01-01,2000,life,EUR,,1000.00")));
  EXPECT_THAT(Split(Ask(Export("0", {"--layout", "netsuite"}))),
              ElementsAre("External ID,Date,Account,Product,Currency,Debit,Credit,Memo",
                          EndsWith(",01/01/2021,1000,,EUR,1000.00,,demo-1-1"),
                          EndsWith(",01/01/2021,2000,life,EUR,,1000.00,demo-1-1")));
  EXPECT_THAT(Split(Ask(Export("0", {"--layout", "dynamics"}))).at(2),
              AllOf(HasSubstr(",Ledger,2000-life,2,2021-01-01,"), EndsWith(",EUR,,1000.00")));
  const TextLines oracle =
      Split(Split(Ask(Export("0", {"--layout", "oracle", "--gl-ledger", "77"}))).at(1), ',');
  EXPECT_THAT(TextLines(oracle.begin(), oracle.begin() + 6),
              ElementsAre("NEW", "77", "2021/01/01", "Accrete", "Insurance", "EUR"));
  EXPECT_THAT((TextLines{oracle[8], oracle[9], oracle[38], oracle[39]}),
              ElementsAre("2000", "life", "", "1000.00"));
}

TEST_F(GeneralLedger, ABatchNeverChangesAndACorrectionComesOnce) {
  Load({ev::Close("2021-12-31")});
  const std::string first = Ask(Export("0"));
  Load({ev::Premium("late", "2021-06-30", "500")});
  Load({ev::Reverse("undo", "p")});
  EXPECT_EQ(Ask(Export("0", {"--known-at", "2"})), first);

  std::map<std::string, Money> in_two;
  std::map<std::string, Money> at_once;
  Post(first, in_two);
  Post(Ask(Export("2")), in_two);
  Post(Ask(Export("0", {"--monthly"})), at_once);
  EXPECT_EQ(in_two, at_once);
  EXPECT_EQ(in_two["1000"], Money(50'000));
  EXPECT_EQ(Split(Ask(Export("4"))).size(), 1);
}

TEST_F(GeneralLedger, AnAccountWithNoRuleOrWithTwoIsAnError) {
  const auto refusal = [&](const TextLines& rules) {
    WriteLines(chart, rules);
    const Result result = Cli(Export("0", {"--store", store}));
    EXPECT_EQ(result.status, 2);
    EXPECT_EQ(result.out, "");
    return result.err;
  };
  EXPECT_THAT(refusal({"account,gl_account", "asset,1"}), HasSubstr("liability:lrc"));
  EXPECT_THAT(refusal({"account,gl_account", "liability,2", "asset,1", "asset,3"}),
              AllOf(HasSubstr("chart.csv:3"), HasSubstr("chart.csv:4")));
}

TEST_F(GeneralLedger, TextIsNeverAFormula) {
  WriteLines(chart, {"account,gl_account,gl_product", "asset,1,=1+1", "liability,2,@x"});
  EXPECT_THAT(Ask(Export("0")), AllOf(HasSubstr("'=1+1"), HasSubstr("'@x")));
}

TEST_F(GeneralLedger, ReconcileShowsWhatDiffersAndWhatIsMissing) {
  EXPECT_EQ(Reconcile({"Account;Debit;Credit", "1000;1.000,00;", "2000;;1.000,00", "9;5;"}).status,
            0);
  const Result differs = Reconcile({"account,balance", "1000,999.99"});
  EXPECT_EQ(differs.status, 1);
  EXPECT_THAT(Split(differs.out),
              ElementsAre("gl_account,accrete,general_ledger,difference",
                          "1000,1000.00,999.99,-0.01", "2000,-1000.00,,1000.00"));
  EXPECT_EQ(Reconcile({"account,balance", "1000,"}).status, 2);
}

TEST_F(GeneralLedger, LinesThatAreNotComparedAreNamed) {
  EXPECT_THAT(Reconcile({"account,balance", "01000,1000"}).err,
              HasSubstr("1 line, starting with \"01000\""));
}

TEST_F(GeneralLedger, AMistypedRuleIsPointedOut) {
  const auto notes = [&](const std::string& account) {
    WriteLines(chart, {"account,gl_account", "asset,1", "liability,2", "pnl,3", account + ",4"});
    return Cli(Export("0", {"--store", store})).err;
  };
  EXPECT_THAT(
      notes("asset:csah"),
      HasSubstr("chart.csv:5: no entry has the account asset:csah (did you mean asset:cash?)"));
  for (const char* right : {"asset:cash", "asset:goodwill"})
    EXPECT_THAT(notes(right), testing::Not(HasSubstr("Note")));
}

TEST_F(GeneralLedger, ABatchReplacesNoMappingAndPosesAsNoWorkbook) {
  EXPECT_THAT(Cli(Export("0", {"--store", store, "--to", chart})).err,
              HasSubstr("would replace the mapping"));
  EXPECT_THAT(Cli(Export("0", {"--store", store, "--to", Path("b.XLSX")})).err,
              HasSubstr("end its name in .csv"));
  EXPECT_EQ(Cli(Export("0", {"--store", store, "--to", Path("b.txt")})).status, 0);
}

TEST_F(GeneralLedger, AServerGivesTheSameBatch) {
  const std::string local = Ask(Export("0", {"--layout", "dynamics"}));
  const ServerProcess server({"--store", store});
  EXPECT_EQ(Output(Export("0", {"--layout", "dynamics", "--server", server.address()})), local);
}

TEST_F(GeneralLedger, BatchesUpToAnyDatesLoseAndRepeatNothing) {
  for (int seed = 0; seed < Rounds(3); ++seed) {
    SCOPED_TRACE(seed);
    store = Path("store" + std::to_string(seed));
    Load({ev::Open(), ev::Rate("2021-01-01", 0.05), ev::Savings()});
    Dice dice(seed);
    const auto day = [&] { return Date(2021, 1, 1).PlusDays(dice.Between(0, 200)).ToString(); };
    std::string since = "0";
    std::set<std::string> ids;
    std::map<std::string, Money> sent;
    Money premiums;
    const auto send = [&](const Words& more) {
      const Result batch = Cli(Export(since, more + Words{"--store", store}));
      ASSERT_EQ(batch.status, 0) << batch.err;
      Post(batch.out, sent);
      std::set<std::string> own;
      const TextLines lines = Split(batch.out);
      for (size_t i = 1; i < lines.size(); ++i) {
        const TextLines cells = Split(lines[i], ',');
        own.insert(cells[1]);
        if (more.size() > 1) {
          EXPECT_LE(cells[2], more[1]);
        }
      }
      for (const std::string& id : own) EXPECT_TRUE(ids.insert(id).second) << id;
      if (batch.err.find("--since") != std::string::npos)
        since = Split(Split(batch.err).back(), ' ').back();
      if (since.ends_with('.')) since.pop_back();
    };
    for (int round = 0; round < 12; ++round) {
      if (!dice.OneIn(4)) {
        Load({ev::Premium("a" + std::to_string(round), day(), "3"),
              ev::Premium("b" + std::to_string(round), day(), "4")});
        premiums += Money(700);
      }
      send(Words{"--as-of", day()} + (seed % 2 == 0 ? Words{"--monthly"} : Words{}));
    }
    send({});
    EXPECT_EQ(sent["1000"], premiums);
    EXPECT_EQ(since.find('@'), std::string::npos);
  }
}

TEST_F(GeneralLedger, SlipsOfCaseAndOfSpreadsheetsAreNamed) {
  chart = WriteLines(Path("chart.csv"),
                     {"account,portfolio,gl_account,Remarks", "asset,,1000.0,", "liability,,n/a,",
                      "liability:LRC,,2100,Ask first", "liability:lrc,Life,\"2,200\","});
  EXPECT_THAT(Cli(Export("0", {"--store", store})).err, HasSubstr("--ignore-other-columns"));
  const Result result = Cli(Export("0", {"--store", store, "--ignore-other-columns"}));
  EXPECT_EQ(result.status, 0);
  for (const char* text : {":2: gl_account \"1000.0\"", ":3: gl_account \"n/a\"",
                           "mean liability:lrc?", "mean life?", "If 2200 is meant"})
    EXPECT_THAT(result.err, HasSubstr(text));
}

TEST_F(GeneralLedger, ATrialBalanceThatASpreadsheetHasChangedGivesTheCause) {
  EXPECT_THAT(Reconcile({"account,balance", "1000.0,1000", "2000.0,-1000"}).err,
              HasSubstr("the account 1000 as \"1000.0\""));
  const TextLines signed_credits = {"account,debit,credit", "1000,1000,", "2000,,-400",
                                    "2000,,-600"};
  EXPECT_THAT(Reconcile(signed_credits).err, HasSubstr("--negate credit"));
  EXPECT_EQ(Reconcile(signed_credits, {"--negate", "credit"}).status, 0);
}

}  // namespace
}  // namespace accrete
