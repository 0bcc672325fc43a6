// Stores that released versions wrote: before, during and after their upgrade.
#include <gmock/gmock.h>

#include <map>

#include "tests/support/program/store_fixture.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

namespace fs = std::filesystem;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

class Released : public WithStore {
 protected:
  void Open(const std::string& name) {
    fixture = SourcePath("tests/fixtures") / name;
    fs::copy(fixture / "store", store, fs::copy_options::recursive);
    const TextLines status = Split(Split(ReadFile(fixture / "status.csv")).at(1), ',');
    head = status.at(1);
    hash = status.at(2);
  }

  void ExpectPrintedAsByTheRelease(const Words& more = {}) const {
    for (const std::string query : {"status", "balances", "groups", "journal", "pending"}) {
      std::string printed;
      // The journal has gained a column at its end.
      for (const std::string& line : Split(Ask(Words{query, "--format", "csv"} + more)))
        printed.append(line, 0, query == "journal" ? line.rfind(',') : line.size()).push_back('\n');
      EXPECT_EQ(printed, ReadFile(fixture / (query + ".csv"))) << query;
    }
  }

  // Every figure at every commit that the release made.
  [[nodiscard]] std::string PastFigures() const {
    std::string all;
    for (int commit = 1; commit <= std::stoi(head); ++commit) {
      for (const std::string query : {"balances", "groups", "journal", "pending", "report"})
        all += Ask({query, "--format", "csv", "--known-at", std::to_string(commit)});
    }
    return all;
  }

  // Those of a new store that is sent the same events in one batch.
  [[nodiscard]] std::string BalancesAfresh() const {
    const std::string events =
        WriteLines(Path("all.jsonl"), Split(Ask({"events", "--format", "jsonl"})));
    static_cast<void>(Cli({"ingest", "--store", Path("afresh"), events}));
    return Output({"balances", "--store", Path("afresh"), "--by", "group", "--format", "csv"});
  }

  [[nodiscard]] std::map<fs::path, std::string> Files() const {
    std::map<fs::path, std::string> files;
    for (const fs::path& file : fs::directory_iterator(store)) files[file] = ReadFile(file);
    return files;
  }

  fs::path fixture;
  std::string head;
  std::string hash;
};

class EveryRelease : public Released, public testing::WithParamInterface<std::string> {
 protected:
  void SetUp() override { Open(GetParam()); }
};

TEST_P(EveryRelease, AnswersAndIsCheckedAndCopiedWithoutAByteChanging) {
  const auto before = Files();
  ExpectPrintedAsByTheRelease();
  EXPECT_THAT(Ask({"verify", "--chain-only", "--head", hash}),
              HasSubstr("under rules version 1: checked by hash only. Accrete 0.1.0 can"));
  EXPECT_THAT(Ask({"explain", "1.0"}), HasSubstr("Accrete 0.1.0 shows its working"));
  EXPECT_THAT(Ask({"upgrade"}), HasSubstr("from rules version 1 to 2"));
  EXPECT_THAT(Ask({"backup", "--to", Path("copy")}), HasSubstr("verified there"));
  EXPECT_EQ(Files(), before);
}

TEST_P(EveryRelease, KeepsEveryPastFigureThroughItsUpgradeAndThenVerifiesAndTakesEvents) {
  const std::string past = PastFigures();
  const TextLines late = {ev::Rate("2021-03-31", 0.045)};
  EXPECT_THAT(Ingest(late).err, HasSubstr("run `accrete upgrade`"));
  const std::string next = std::to_string(std::stoi(head) + 1);
  EXPECT_THAT(Ask({"upgrade", "--apply"}), HasSubstr("posted as commit " + next));
  ExpectPrintedAsByTheRelease({"--known-at", head});
  EXPECT_EQ(PastFigures(), past);

  const std::string verified = Ask({"verify", "--head", hash});
  EXPECT_THAT(verified,
              ContainsRegex("commits? (1 to )?" + head +
                            ", under rules version 1: checked by hash only. Accrete 0.1.0"));
  EXPECT_THAT(verified, HasSubstr("commit " + next + ", under rules version 2: recalculated"));
  EXPECT_THAT(Ingest(late).out, HasSubstr("1 event stored"));
  EXPECT_THAT(Ask({"verify"}), HasSubstr("Verified"));
}

TEST_P(EveryRelease, HasTheSameFindingsBeforeItsUpgradeAsAfter) {
  const Words checks = {"checks", "--store", store, "--known-at", head, "--format", "csv"};
  const std::string before = Cli(checks).out;
  EXPECT_EQ(before.find("stale_data,blocking,lot shares") != std::string::npos,
            GetParam() == "format-1");
  EXPECT_THAT(Ask({"upgrade", "--apply"}), HasSubstr("posted as commit"));
  EXPECT_EQ(Cli(checks).out, before);
}

// The first fixture has a year that was locked, corrected and reopened.
TEST_P(EveryRelease, HasStatementsAndNotesThatTieBeforeItsUpgradeAndAfter) {
  for (const bool upgraded : {false, true}) {
    if (upgraded) static_cast<void>(Ask({"upgrade", "--apply"}));
    EXPECT_THAT(Ask({"disclosures", "--comparative"}), HasSubstr("Note: The notes tie"))
        << upgraded;
    EXPECT_THAT(Ask({"report", "--layout", "ifrs18"}), HasSubstr("Closing cash"));
  }
  if (GetParam() != "format-1") return;
  EXPECT_THAT(Ask({"disclosures", "--as-of", kYear2}), Not(HasSubstr("under rules version 1")));
}

std::vector<std::string> ReleasedFixtures() {
  std::vector<std::string> names;
  for (const fs::path& folder : fs::directory_iterator(SourcePath("tests/fixtures"))) {
    if (fs::is_directory(folder)) names.push_back(folder.filename());
  }
  std::ranges::sort(names);
  return names;
}

INSTANTIATE_TEST_SUITE_P(Fixtures, EveryRelease, testing::ValuesIn(ReleasedFixtures()));

TEST_F(Released, APolicyIsFoundBeforeTheUpgradeAsAfterIt) {
  Open("format-1");
  const auto of_policy = [&] {
    std::string all;
    for (const char* query : {"journal", "events", "balances"})
      all += Ask({query, "--policy", "P-2", "--known-at", head, "--format", "csv"});
    return all;
  };
  const std::string before = of_policy();
  TextLines own = Split(Ask({"journal", "--format", "csv"}));
  std::erase_if(own, [](const std::string& line) { return !line.ends_with(",P-2"); });
  ASSERT_GE(own.size(), 4);
  for (const std::string& line : own) EXPECT_THAT(before, HasSubstr(line));
  EXPECT_THAT(before, Not(HasSubstr("P-20")));
  static_cast<void>(Ask({"upgrade", "--apply"}));
  EXPECT_EQ(of_policy(), before);
}

TEST_P(EveryRelease, ShowsItsHoldingsAndTakesAWhatIfWithoutAnUpgrade) {
  const auto before = Files();
  EXPECT_THAT(Ask({"holdings", "--format", "csv"}), HasSubstr("carrying_amount"));
  const TextLines late = {ev::Rate("2021-03-31", 0.045)};
  const std::string supposed =
      Ask({"balances", "--by", "group,lot", "--format", "csv", "--with", File(late)});
  EXPECT_EQ(Files(), before);
  static_cast<void>(Ask({"upgrade", "--apply"}));
  static_cast<void>(Ingest(late));
  EXPECT_EQ(Ask({"balances", "--by", "group,lot", "--format", "csv"}), supposed);
}

TEST_F(Released, TheFirstOpenYearAfterAnUpgradeHasOnlyItsOwnCauses) {
  Open("format-1");
  const auto causes = [&](const std::string& of) {
    TextLines rows = Split(Output(
        {"analysis", "--store", of, "--from", "2022-01-01", "--as-of", kYear2, "--format", "csv"}));
    std::erase_if(rows, [](const std::string& row) {
      return !row.starts_with("estimates") && !row.starts_with("crediting");
    });
    return rows;
  };
  EXPECT_THAT(Ask({"analysis"}), HasSubstr("rules version 1, which kept no causes"));
  const TextLines events = Split(Ask({"events", "--format", "jsonl"}));
  static_cast<void>(Ask({"upgrade", "--apply"}));
  EXPECT_THAT(Ask({"analysis", "--as-of", kYear1}), HasSubstr("which kept no causes"));
  static_cast<void>(Cli({"ingest", "--store", Path("afresh"), File(events)}));
  EXPECT_EQ(causes(store), causes(Path("afresh")));
}

class OldFund : public Released {
 protected:
  void SetUp() override { Open("format-1-participating"); }

  [[nodiscard]] std::string Locked() const {
    return Ask({"balances", "--as-of", kYear1, "--by", "group", "--format", "csv"});
  }
};

TEST_F(OldFund, FailsAFullVerificationUntilItIsUpgraded) {
  const Result result = Cli({"verify", "--store", store});
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, HasSubstr("`accrete verify --chain-only`"));
  EXPECT_THAT(Cli({"compare", "--store", store, "--methods", "CURRENT,LOCKED_IN"}).err,
              HasSubstr("run `accrete upgrade`"));
}

TEST_F(OldFund, TheUpgradeNamesWhatWouldWaitAndWhatWouldApplyBeforeItPostsAnything) {
  const std::string shown = Ask({"upgrade"});
  EXPECT_THAT(shown,
              HasSubstr("period_closed \"close-2022\" of 2022-12-31, for group linked-1: the "
                        "shares of its pool add up to 2 on 2022-03-31 (linked-1 1, linked-2 "
                        "1); send pool_share_changed"));
  EXPECT_THAT(shown, Not(HasSubstr("close-2021")));
  EXPECT_THAT(shown, ContainsRegex("now apply:\n  contracts_added \"tranche\" of 2022-01-01"));
  // The published case: accretion of 182.75 becomes 40.00.
  EXPECT_THAT(shown,
              ContainsRegex("pnl:finance:accretion +regular +interest_accretion +-142.75 +2021"));
  EXPECT_THAT(shown, HasSubstr("locked through 2021-12-31"));
  ExpectPrintedAsByTheRelease();
}

TEST_F(OldFund, OnceUpgradedAndMendedItIsAsANewBookButForItsLockedYear) {
  const std::string locked = Locked();
  static_cast<void>(Ask({"upgrade", "--apply"}));
  EXPECT_EQ(Locked(), locked);
  EXPECT_THAT(Ask({"pending"}), HasSubstr("close-2022"));
  const auto half = [](const std::string& group) {
    return ev::Event("half-" + group, "2022-03-31",
                     "'pool_share_changed':{'group':'" + group + "','pool_share':0.5}");
  };
  Load({half("linked-1"), half("linked-2")});
  EXPECT_THAT(Ask({"pending"}), Not(HasSubstr("close-2022")));
  EXPECT_EQ(Locked(), locked);
  EXPECT_EQ(Ask({"balances", "--by", "group", "--format", "csv"}), BalancesAfresh());

  Load({ev::Event("reopen", "2021-01-01", "'period_reopened':{'reason':'Restatement.'}")});
  EXPECT_EQ(Locked(), Output({"balances", "--store", Path("afresh"), "--as-of", kYear1, "--by",
                              "group", "--format", "csv"}));
  EXPECT_THAT(Ask({"verify"}), HasSubstr("Verified"));
}

}  // namespace
}  // namespace accrete
