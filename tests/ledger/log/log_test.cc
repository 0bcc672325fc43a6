#include <gmock/gmock.h>

#include "ledger/log/commit_log.h"
#include "ledger/log/compression.h"
#include "ledger/log/sha256.h"

namespace accrete {
namespace {

std::string Listing(const View& view, std::string_view prefix, std::string_view from = "") {
  std::string text;
  view.Scan(prefix, from, [&](std::string_view key, std::string_view value) {
    text += std::string(key) + "=" + std::string(value) + " ";
    return true;
  });
  return text;
}

TEST(Overlay, ShowsItsChangesOverItsBaseInOrder) {
  Overlay base;
  for (const char* key : {"a1", "a3", "a5", "b1"}) base.Put(key, "old");
  Overlay upper(&base);
  upper.Put("a0", "new");
  upper.Put("a3", "new");
  upper.Erase("a5");
  upper.Put("a6", "new");
  EXPECT_EQ(Listing(upper, "a"), "a0=new a1=old a3=new a6=new ");
  EXPECT_EQ(Listing(upper, "a", "a2"), "a3=new a6=new ");
  EXPECT_EQ(Listing(base, "a"), "a1=old a3=old a5=old ");
  base.Absorb(std::move(upper));
  EXPECT_EQ(Listing(base, "a"), "a0=new a1=old a3=new a6=new ");
}

TEST(Compression, GivesTheValueBackOrReportsDamage) {
  const std::string value(100'000, 'a');
  const std::string stored = Compressed(value);
  ASSERT_LT(stored.size(), 1000);
  std::string buffer;
  EXPECT_TRUE(Expanded(stored, buffer) == value);
  EXPECT_THROW(Expanded(stored.substr(0, stored.size() - 1), buffer), Damage);
  EXPECT_THROW(Expanded("", buffer), Damage);
}

TEST(Sha256, MatchesTheExampleOfFips180) {
  EXPECT_EQ(Hex(Sha256().Add("a").Add("bc").Finish()),
            "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

// Large enough for several pages of each part.
Commit LargeCommit() {
  Commit commit{.header = {.time_micros = 1000, .sender = "alice", .offsets = {{"topic", 2, 77}}}};
  for (uint32_t i = 0; i < 9000; ++i) {
    commit.events.push_back("event number " + std::to_string(i));
    const Date date = Date(2021, 1, 1).PlusDays(static_cast<int>(i % 400));
    const Dimensions group{.group = GroupId("g" + std::to_string(i % 7))};
    commit.outcome.Post({date, Step("step"), {1, 8999 - i}, group, i == 5 ? "memo" : ""},
                        Lines().Debit("a", Money(i + 1)).RemainderTo("b"));
    commit.outcome.pending.push_back({{1, i}, date, "subject", "reason"});
  }
  commit.outcome.entries[3].BookOn(Date(2030, 1, 1));
  commit.outcome.entries[4].MarkCorrectedBy(0);
  commit.outcome.measurements.push_back(
      {.csm = Money(-3), .account_balance = Money(), .pnl_yield = 0});
  return commit;
}

TEST(CommitLog, GivesBackWhatWasAppended) {
  Overlay store;
  Commit written = LargeCommit();
  AppendCommit(store, BookId("b"), {}, written);
  const CommitLog log(store, BookId("b"));
  const Commit read = log.Read(1);
  EXPECT_EQ(read.events, written.events);
  EXPECT_TRUE(read.outcome == written.outcome);
  EXPECT_EQ(read.header.offsets, written.header.offsets);
  EXPECT_TRUE(read.header.redates);
  std::vector<std::string> events;
  for (const uint32_t index : {8765U, 0U})
    log.WithEvent({1, index}, [&](std::string_view event) { events.emplace_back(event); });
  EXPECT_EQ(events, (std::vector<std::string>{"event number 8765", "event number 0"}));

  std::vector<int64_t> amounts;
  log.ScanEntries({1, 4095}, 1, [&](EntryRef, const Entry& entry) {
    amounts.push_back(entry.postings()[0].amount.minor());
    return amounts.size() < 3;
  });
  EXPECT_THAT(amounts, testing::ElementsAre(4096, 4097, 4098));
}

TEST(CommitLog, ChainsCommitsAndKeepsTimeRisingWhenTheClockDoesNot) {
  Overlay store;
  const CommitLog log(store, BookId("b"));
  for (const int64_t clock : {100, 50, 300}) {
    Commit commit{.header = {.time_micros = clock}};
    AppendCommit(store, log.book(), log.Head(), commit);
  }
  EXPECT_EQ(log.Header(2).time_micros, 101);
  EXPECT_EQ(log.Header(3).previous_hash, log.Header(2).hash);
  EXPECT_EQ(log.HeaderAt(99).number, 0);
  EXPECT_EQ(log.HeaderAt(101).number, 2);
  EXPECT_EQ(log.HeaderAt(299).number, 2);
  EXPECT_EQ(log.HeaderAt(300).number, 3);
}

TEST(CommitLog, KeepsBooksApartWhenOneNameStartsAnother) {
  Overlay store;
  for (const char* book : {"life", "life-2", "life"}) {
    Commit commit;
    AppendCommit(store, BookId(book), CommitLog(store, BookId(book)).Head(), commit);
  }
  EXPECT_EQ(ListBooks(store), (std::vector{BookId("life"), BookId("life-2")}));
  EXPECT_EQ(CommitLog(store, BookId("life")).HeadNumber(), 2);
  EXPECT_EQ(CommitLog(store, BookId("life-2")).HeadNumber(), 1);
}

}  // namespace
}  // namespace accrete
