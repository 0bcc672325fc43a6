// verify, replay, backup, restore, rebuild and upgrade.
#include <gmock/gmock.h>

#include "ledger/log/commit_log.h"
#include "ledger/log/store.h"
#include "services/engine/calculate.h"
#include "tests/support/program/store_fixture.h"
#include "tests/support/random_book.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

class Audit : public WithStore {
 protected:
  void SetUp() override {
    Load(Year());
    Load({ev::Premium("second", "2021-06-30", "100")});
    Load({ev::Close("2022-12-31"), ev::Lock("lock", "2021-12-31")});
  }

  [[nodiscard]] std::string HeadHash() const {
    return Split(Split(Ask({"status", "--format", "csv"})).at(1), ',').at(2);
  }

  // Changes the keys under a prefix behind the ledger's back. No value erases the key.
  void Tamper(const Key& prefix,
              const std::function<std::optional<std::string>(std::string)>& change) const {
    Store open(store, Store::Mode::kWrite);
    Overlay changes;
    open.Snapshot()->Scan(prefix, prefix, [&](std::string_view key, std::string_view value) {
      const std::optional<std::string> changed = change(std::string(value));
      changed ? changes.Put(key, *changed) : changes.Erase(key);
      return true;
    });
    ASSERT_FALSE(changes.changes().empty());
    open.Write(changes);
  }
  void Alter(const Key& prefix) const {
    Tamper(prefix, [](std::string value) {
      value.back() = static_cast<char>(value.back() ^ 2);
      return value;
    });
  }
  void Remove(const Key& prefix) const {
    Tamper(prefix, [](const std::string&) { return std::nullopt; });
  }

  // Rewrites the log as a careful forger would, with new hashes and projections to match.
  void Forge(const std::function<void(Commit&)>& change) const {
    Overlay forged;
    {
      const Store open(store, Store::Mode::kRead);
      const auto view = open.Snapshot();
      const CommitLog log(*view, book);
      for (uint64_t number = 1; number <= log.HeadNumber(); ++number) {
        Commit commit = log.Read(number);
        change(commit);
        AppendCommit(forged, book, CommitLog(forged, book).Head(), commit);
        Project(forged, book, commit);
      }
    }
    Store(store, Store::Mode::kWrite).Write(forged);
  }

  void ExpectCaught(const std::string& message, const Words& more = {}) const {
    const Result result = Cli(Words{"verify", "--store", store} + more);
    EXPECT_EQ(result.status, 1);
    EXPECT_THAT(result.err, HasSubstr(message));
  }

  const BookId book{"demo"};
};

// The same entry, for ten cents more.
void Inflate(Entry& entry) {
  Lines lines;
  lines.Debit(entry.postings()[0].account.text(), entry.postings()[0].amount + Money(10));
  entry = Entry(entry.header(), lines.RemainderTo(entry.postings()[1].account.text()));
}

TEST_F(Audit, PassesASoundStoreAndFindsAnEarlierHead) {
  const std::string kept = HeadHash();
  Load({ev::Premium("third", "2022-06-30", "1")});
  EXPECT_THAT(Ask({"verify", "--head", kept}), HasSubstr("book demo, commit 3."));
}

TEST_F(Audit, CatchesAnAlteredEvent) {
  Alter(Key(Table::kEventPages, book).Number(2));
  ExpectCaught("commit 2: its events do not match their hash");
}

TEST_F(Audit, TheChainAloneCatchesAnAlteredPageButNotAResealedForgery) {
  EXPECT_THAT(Ask({"verify", "--chain-only"}),
              HasSubstr("commits 1 to 3, under rules version 2: checked by hash only"));
  Forge([](Commit& commit) { Inflate(commit.outcome.entries.back()); });
  EXPECT_THAT(Ask({"verify", "--chain-only"}), HasSubstr("Verified: the hash chain alone"));
  Alter(Key(Table::kEntryPages, book).Number(2));
  ExpectCaught("commit 2: ", {"--chain-only"});
}

TEST_F(Audit, CatchesAlteredEntriesAndNamesTheFirstCommit) {
  Alter(Key(Table::kEntryPages, book).Number(3));
  Alter(Key(Table::kEntryPages, book).Number(2));
  ExpectCaught("commit 2: its entries do not match their hash");
}

TEST_F(Audit, CatchesRemovedMeasurements) {
  Remove(Key(Table::kNotePages, book).Number(1));
  ExpectCaught("commit 1: its notes do not match their hash");
}

TEST_F(Audit, CatchesAnAlteredHeader) {
  Alter(Key(Table::kHeaders, book).NumberDescending(3));
  ExpectCaught("commit 3: its header does not match its hash");
}

TEST_F(Audit, CatchesACommitRemovedFromTheMiddle) {
  Remove(Key(Table::kHeaders, book).NumberDescending(2));
  ExpectCaught("commit 2: it is missing");
}

TEST_F(Audit, CatchesACommitRemovedFromTheEnd) {
  Remove(Key(Table::kHeaders, book).NumberDescending(3));
  ExpectCaught("commit 3: its header is missing");
  for (const Table table : {Table::kEventPages, Table::kEntryPages, Table::kNotePages})
    Remove(Key(table, book).Number(3));
  ExpectCaught("commit 3: it is missing");
}

TEST_F(Audit, CatchesABookWhoseHeadersAreAllRemoved) {
  Remove(Key(Table::kHeaders, book));
  ExpectCaught("commit 1: its header is missing");
}

TEST_F(Audit, CatchesACommitThatWasResealedAlone) {
  {
    Store open(store, Store::Mode::kWrite);
    const auto view = open.Snapshot();
    Commit commit = CommitLog(*view, book).Read(2);
    commit.header.sender = "someone else";
    Overlay changes;
    AppendCommit(changes, book, CommitLog(*view, book).Header(1), commit);
    open.Write(changes);
  }
  ExpectCaught("commit 3: it does not follow from the commit before it");
}

TEST_F(Audit, CatchesAForgedJournalThoughItsHashesAreRight) {
  Forge([](Commit& commit) {
    if (commit.header.number == 2) Inflate(commit.outcome.entries[0]);
  });
  ExpectCaught("commit 2: entry 2.0 is not what the calculators make of its events");
}

TEST_F(Audit, CatchesAForgeryThatPassesItselfOffAsEarlierRules) {
  Forge([](Commit& commit) {
    commit.header.rules_version = 0;
    if (commit.header.number == 2) Inflate(commit.outcome.entries[0]);
  });
  ExpectCaught("commit 2: ");
}

TEST_F(Audit, CatchesAWhollyRewrittenLogByTheKeptHash) {
  const std::string kept = HeadHash();
  Forge([](Commit& commit) { commit.header.sender = "someone else"; });
  EXPECT_THAT(Ask({"verify"}), HasSubstr("Verified"));
  ExpectCaught("no commit has the hash " + kept, {"--head", kept});
}

TEST_F(Audit, CatchesWrongProjectionsAndCachesWhichARebuildMends) {
  const std::string balances = Ask({"balances"});
  Alter(Key(Table::kBalances, book).Byte(0).Number(1).Number(2));
  EXPECT_NE(Ask({"balances"}), balances);
  ExpectCaught("commit 2: the projections are not what the log gives");
  EXPECT_THAT(Ask({"rebuild"}), HasSubstr("rebuilt"));
  EXPECT_EQ(Ask({"balances"}), balances);

  Remove(Key(Table::kPeriods, book));
  ExpectCaught("caches are not what the log gives");
  Remove(Key(Table::kCacheVersion, book));
  EXPECT_THAT(Cli({"balances", "--store", store}).err, HasSubstr("run `accrete rebuild`"));
  EXPECT_THAT(Ask({"rebuild"}), HasSubstr("rebuilt"));
  EXPECT_THAT(Ask({"verify"}), HasSubstr("Verified"));
}

TEST_F(Audit, ReplaysToAnyCommitWithTheSameHashesAndGoesOnFromThere) {
  const std::string copy = Path("copy");
  EXPECT_THAT(Ask({"replay", "--to", copy, "--known-at", "2"}), HasSubstr("Replayed"));
  for (const char* query : {"status", "balances", "journal", "groups", "commits"}) {
    EXPECT_EQ(Output({query, "--store", copy}), Ask({query, "--known-at", "2"}));
  }
  Output({"ingest", "--store", copy, File({ev::Close("2022-12-31")})});
  EXPECT_EQ(Output({"balances", "--store", copy}), Ask({"balances"}));
  EXPECT_EQ(Cli({"replay", "--store", store, "--to", copy}).status, 2);
}

TEST_F(Audit, ABackupBesideAWriterOutlivesItsStore) {
  const std::string journal = Ask({"journal"});
  const std::string kept = HeadHash();
  {
    const Store writer(store, Store::Mode::kWrite);
    EXPECT_THAT(Ask({"backup", "--to", Path("backup")}), HasSubstr("verified"));
  }
  for (const auto& file : fs::recursive_directory_iterator(Path("backup"))) {
    EXPECT_TRUE(file.is_directory() || file.hard_link_count() == 1);
  }
  EXPECT_EQ(Cli({"restore", "--from", Path("backup"), "--store", store}).status, 2);
  fs::remove_all(store);
  EXPECT_THAT(Ask({"restore", "--from", Path("backup")}), HasSubstr(kept));
  EXPECT_EQ(Ask({"journal"}), journal);
}

TEST_F(Audit, ADamagedStoreGivesNoBackup) {
  Alter(Key(Table::kEventPages, book).Number(2));
  EXPECT_EQ(Cli({"backup", "--store", store, "--to", Path("out/backup")}).status, 1);
  EXPECT_TRUE(fs::is_empty(Path("out")));
}

TEST_F(Audit, NewRulesAreShownFirstAndThenPostedAsACommitOfTheirOwn) {
  const std::string right = Ask({"balances", "--format", "csv"});
  Forge([](Commit& commit) {
    commit.header.rules_version = 0;
    if (commit.header.number == 1) Inflate(commit.outcome.entries.back());
  });
  const std::string signed_off = Ask({"balances", "--as-of", "2021-12-31", "--format", "csv"});
  const TextLines late = {ev::Premium("third", "2022-06-30", "1")};
  EXPECT_THAT(Ingest(late).err, HasSubstr("run `accrete upgrade`"));
  EXPECT_THAT(Ask({"upgrade"}), testing::ContainsRegex("liability:lrc:csm +g +csm_release +-0.10"));
  EXPECT_NE(Ask({"balances", "--format", "csv"}), right);

  EXPECT_THAT(Ask({"upgrade", "--apply"}), HasSubstr("1 entry, posted as commit 4"));
  EXPECT_EQ(Ask({"balances", "--format", "csv"}), right);
  EXPECT_EQ(Ask({"balances", "--as-of", "2021-12-31", "--format", "csv"}), signed_off);
  EXPECT_THAT(Ask({"journal"}), HasSubstr("rules upgrade; deferred from 2021-12-31"));
  Load(late);
  EXPECT_THAT(Ask({"verify"}), HasSubstr("Verified"));
}

using Reproducibility = WithStore;

TEST_F(Reproducibility, TheJournalIsTheSameWithoutFmaAndAvx2) {
  TextLines lines;
  for (int seed = 0; seed < 10; ++seed) {
    for (std::string& line : InBook("book" + std::to_string(seed),
                                    RandomBook({.seed = seed, .with_every_model = true})))
      lines.push_back(std::move(line));
  }
  const Words plain = {"env", "GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX2,-AVX,-FMA,-FMA4,-AVX512F",
                       "SIMDJSON_FORCE_IMPLEMENTATION=fallback", Program()};
  ASSERT_EQ(Child(plain + Words{"ingest", "--store", store, File(lines)}).Wait().status, 0);
  // This compares every entry, and every unrounded value in the calculators' state, bit for bit.
  EXPECT_THAT(Ask({"verify"}), HasSubstr("Verified"));
}

// Each folder is a store written by a release. They are never written again.
}  // namespace
}  // namespace accrete
