#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/program/store_fixture.h"
#include "tests/support/random_book.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::StartsWith;
using CommandLine = WithStore;

TEST_F(CommandLine, PrintsTheColumnsThatProgramsRelyOn) {
  Load(Year());
  // 1,124.864 / 1.05^3 is 971.70.
  EXPECT_EQ(Ask({"balances", "--as-of", "2021-01-01", "--format", "csv"}),
            "account,balance\nasset:cash,1000.00\nliability:lrc:cash_flows,-971.70\nliability:lrc:"
            "csm,-28.30\n");
  EXPECT_THAT(Ask({"status", "--format", "csv"}),
              testing::MatchesRegex("book,commit,hash,events,pending\ndemo,1,[0-9a-f]{64},5,0\n"));
  EXPECT_THAT(Ask({"groups", "--format", "csv"}),
              testing::MatchesRegex(
                  "group,.*,loss_component,account_balance,pnl_yield\ng,.*,0.00,1040.00,0.050*\n"));
  EXPECT_EQ(FromJson<v1::ListEntriesResponse>(Ask({"journal", "--format", "json"})).entries_size(),
            5);
}

TEST_F(CommandLine, ReportsAsAnAccountantReads) {
  Load(Year());
  const std::string report = Ask({"report"});
  // 5% on the 1,000 that is owed in all.
  EXPECT_THAT(report, ContainsRegex("Insurance finance expenses +\\(50\\.0[01]\\)"));
  EXPECT_THAT(report, ContainsRegex("Total liabilities and equity +1,000\\.00"));
  EXPECT_THAT(report, testing::Not(HasSubstr("outside IFRS 17")));
}

TEST_F(CommandLine, ComparesWithoutWriting) {
  EXPECT_THAT(Ask({"ingest", SourcePath("examples/guarantee.jsonl")}), HasSubstr("0 pending"));
  const std::string before = Ask({"status"});
  const std::string table = Ask({"compare", "--methods", "book-yield,PROJECTED_CREDITING"});
  EXPECT_THAT(table, ContainsRegex("Profit +BOOK_YIELD[^\n]*\n +PROJECTED_CREDITING"));
  EXPECT_THAT(table, HasSubstr("BOOK_YIELD is outside IFRS 17 (g1)"));
  EXPECT_EQ(Ask({"status"}), before);
}

TEST_F(CommandLine, DisclosesTheExampleInsurer) {
  EXPECT_THAT(Ask({"ingest", SourcePath("examples/insurer.jsonl")}), HasSubstr("0 pending"));
  EXPECT_THAT(
      Ask({"disclosures", "--from", "2022-01-01", "--format", "csv"}),
      HasSubstr(
          "revenue,allocated_premiums,Under the premium allocation approach,Amount,240000.00"));
  EXPECT_EQ(Cli({"disclosures", "--store", store, "--only", "nothing"}).status, 2);
}

TEST_F(CommandLine, ExitsThreeWhileEventsOfTheFileArePending) {
  Load(Year());
  const TextLines stray = {ev::Premium("stray", "2021-02-01", "1", "unknown")};
  for (int time = 0; time < 2; ++time) {
    const Result result = Ingest(stray);
    EXPECT_EQ(result.status, 3);
    EXPECT_THAT(result.err, HasSubstr("stray (group unknown): the group is not recognised"));
  }
  Load({ev::Premium("fine", "2021-02-01", "1")});
  EXPECT_THAT(Ask({"pending", "--format", "csv"}),
              HasSubstr("stray,premium_received,2021-02-01,2"));
}

TEST_F(CommandLine, ExitsTwoForBadUsageAndOneForAMissingStore) {
  EXPECT_EQ(Cli({"balances", "--store", store}).status, 1);
  EXPECT_FALSE(std::filesystem::exists(store));
  Load(Year());
  for (const Words& words : std::vector<Words>{{"balances", "--as-of", "2021-02-30"},
                                               {"balances", "--known-at", "2"},
                                               {"balances", "--known-at", "2026-01-01T00:00:00"},
                                               {"balances", "--book", "other"},
                                               {"balances", "--format", "xml"},
                                               {"balances", "--by", "colour"},
                                               {"balances", "--provisional"},
                                               {"balances", "--group", ""},
                                               {"compare", "--methods", "CURRENT"},
                                               {"explain", "9.9"},
                                               {"explain", "nine"},
                                               {"ingest", Path("absent")},
                                               {"fly"}}) {
    const Result result = Cli(words + Words{"--store", store});
    EXPECT_EQ(result.status, 2) << words.back();
    EXPECT_FALSE(result.err.empty());
  }
}

TEST_F(CommandLine, KeepsBooksApartAndAsksWhichIsMeant) {
  TextLines lines = Year();
  for (const std::string& line : InBook("other", {ev::Open("JPY")})) lines.push_back(line);
  Load(lines);
  EXPECT_THAT(Cli({"balances", "--store", store}).err, HasSubstr("name one of: demo, other"));
  EXPECT_EQ(Ask({"balances", "--book", "other", "--format", "csv"}), "account,balance\n");
}

TEST_F(CommandLine, ReadsStandardInput) {
  EXPECT_THAT(Child({Program(), "ingest", "--store", store, "-"}, File(Year())).Wait().out,
              StartsWith("demo: 5 events stored"));
}

TEST_F(CommandLine, ADryRunShowsWhatWouldBeBookedAndStoresNothing) {
  EXPECT_THAT(Ingest(Year(), {"--dry-run", "--format", "csv"}).out,
              HasSubstr("demo,asset:cash,premium,1000.00"));
  EXPECT_FALSE(std::filesystem::exists(store));
  Load(Year());
  const std::string before = Ask({"status"});
  EXPECT_THAT(Ingest({ev::Premium("late", "2021-06-30", "100")}, {"--dry-run"}).out,
              HasSubstr("csm_adjustment"));
  EXPECT_EQ(Ask({"status"}), before);
}

TEST_F(CommandLine, DiffNamesTheEventsResponsible) {
  Load(Year());
  Load({ev::Premium("late", "2021-06-30", "100")});
  Load({ev::Rate("2021-12-31", 0.02), ev::Premium("next year", "2022-06-30", "7")});
  const std::string diff =
      Ask({"diff", "--since", "1", "--as-of", "2021-12-31", "--format", "csv"});
  EXPECT_THAT(
      diff,
      HasSubstr("asset:cash,1000.00,1100.00,100.00,late,premium_received,2021-06-30,2,100.00\n"));
  EXPECT_THAT(diff, ContainsRegex("pnl:finance:catch_up,[^\n]*,curve-2021-12-31,curve_published"));
  EXPECT_THAT(diff, testing::Not(HasSubstr("next year")));
}

TEST_F(CommandLine, ExplainsABalanceByEntriesThatAddUpToIt) {
  Load(Year());
  const TextLines rows =
      Split(Ask({"explain", "--account", "liability:lrc:csm", "--format", "csv"}));
  ASSERT_EQ(rows.size(), 4);
  EXPECT_THAT(Ask({"balances", "--format", "csv"}),
              HasSubstr("liability:lrc:csm," + Split(rows.back(), ',').at(7)));
  const std::string working = Ask({"explain", Split(rows.back(), ',').at(0)});
  EXPECT_THAT(working, HasSubstr("IFRS 17.44(e)"));
  EXPECT_THAT(working, ContainsRegex("Share released +0\\.33333"));
}

// As an auditor would in a spreadsheet: from the flows and factors shown, and nothing else.
TEST(Explain, GivesEnoughToRedoEachAccretion) {
  int redone = 0;
  for (int seed = 0; seed < Rounds(12); ++seed) {
    const TestBook book(RandomBook({seed, seed % 2 == 0 ? "BOOK_YIELD" : "LEVEL_YIELD"}));
    for (const v1::JournalEntry& entry : book.Journal("'filter':{'step':'interest_accretion'}")) {
      const auto working = book.Ask<v1::ExplainEntryRequest>("{'entry_id':'" + entry.id() + "'}");
      ASSERT_EQ(working.figures(0).label(), "Opening value on the presentation curve");
      double accretion = -working.figures(0).amount();
      for (const auto& row : working.schedules(0).rows()) {
        if (row.kind() != "risk adjustment") accretion += row.amount() * row.discount_factors(0);
      }
      for (const auto& figure : working.figures()) {
        if (figure.label() == "Interest on the risk adjustment") accretion += figure.amount();
      }
      double posted = 0;
      for (const auto& posting : entry.postings()) {
        if (posting.account() == "pnl:finance:accretion") posted = std::stod(posting.amount());
      }
      ASSERT_NEAR(accretion, posted, 0.04) << seed << " " << entry.id();
      ++redone;
    }
  }
  EXPECT_GT(redone, Rounds(30));
}

TEST_F(CommandLine, ExportsEventsThatLoadToTheSameJournal) {
  Load(RandomBook({3}));
  const std::string copy = Path("copy");
  Output({"ingest", "--store", copy,
          WriteFile(Path("all.jsonl"), Ask({"events", "--format", "jsonl"}))});
  EXPECT_EQ(Output({"journal", "--format", "csv", "--store", copy}),
            Ask({"journal", "--format", "csv"}));
}

TEST_F(CommandLine, WritesAJournalOnWhichHledgerAgrees) {
  Load(RandomBook({4}));
  const std::string journal =
      WriteFile(Path("book.journal"), Ask({"journal", "--format", "hledger"}));
  std::string theirs = Child({"hledger", "-f", journal, "balance", "--flat", "--no-total", "-e",
                              "2023-01-01", "-O", "csv"})
                           .Wait()
                           .out;
  std::erase(theirs, '"');
  for (size_t at = 0; (at = theirs.find(" EUR")) != std::string::npos;) theirs.erase(at, 4);
  EXPECT_THAT(Split(theirs), testing::UnorderedElementsAreArray(Split(
                                 Ask({"balances", "--as-of", "2022-12-31", "--format", "csv"}))));
}

}  // namespace
}  // namespace accrete
