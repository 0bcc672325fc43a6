// No acknowledged event is lost or doubled, and no commit is partial, whatever fails.
#include <gmock/gmock.h>

#include <chrono>
#include <csignal>
#include <thread>

#include "ledger/log/store.h"
#include "services/audit/verify.h"
#include "tests/support/faulty_disk.h"
#include "tests/support/program/store_fixture.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

class Recovering : public WithStore {
 protected:
  // Each batch spans two books, which must never be seen to part.
  static std::vector<TextLines> Batches(int seed, size_t count) {
    const TextLines lines = RandomBook({seed});
    std::vector<TextLines> batches(count);
    for (size_t i = 0; i < lines.size(); ++i) {
      batches[i % count].push_back(lines[i]);
      batches[i % count].push_back(InBook("twin", {lines[i]}).front());
    }
    return batches;
  }

  static void Append(Store& open, const TextLines& batch) {
    const auto view = open.Snapshot();
    Overlay overlay(view.get());
    SendLines(overlay, batch);
    open.Write(overlay);
  }

  // The batch that was under way may or may not have been stored.
  void ExpectWhole(uint64_t acknowledged) const {
    if (acknowledged == 0 && !Store::Exists(store)) return;
    const Store open(store, Store::Mode::kRead);
    const auto view = open.Snapshot();
    Verify(*view, {}, {}, [](auto...) {});
    const uint64_t commits = CommitLog(*view, BookId("demo")).HeadNumber();
    EXPECT_THAT(commits, testing::AnyOf(acknowledged, acknowledged + 1));
    EXPECT_EQ(CommitLog(*view, BookId("twin")).HeadNumber(), commits);
  }

  void ExpectComplete(int seed, uint64_t commits) const {
    const Store open(store, Store::Mode::kRead);
    const auto response = Answer({*open.Snapshot()},
                                 FromJson<v1::GetBalancesRequest>("{'knowledge':{'book':'twin'}}"));
    EXPECT_EQ(response.basis().commit(), commits);
    EXPECT_EQ(BalancesOf(response), TestBook(RandomBook({seed})).Balances(kAfterRunOff));
  }

  // Loads a book through disks that each fail at a random moment.
  void Survive(FaultyDisk::Fault fault, bool loses_power) {
    int failures = 0;
    for (int seed = 0; seed < Rounds(4); ++seed) {
      SCOPED_TRACE(seed);
      std::filesystem::remove_all(store);
      Dice dice(seed);
      const std::vector<TextLines> batches = Batches(seed, 20);
      for (size_t acknowledged = 0; acknowledged < batches.size() && !HasFailure();) {
        FaultyDisk disk;
        disk.FailAfter(dice.Between(0, 50), fault);
        try {
          Store open(store, Store::Mode::kWrite, disk.env());
          for (int i = dice.Between(1, 12); i > 0 && acknowledged < batches.size(); --i) {
            Append(open, batches[acknowledged]);
            ++acknowledged;
          }
          open.Close();
        } catch (const Failure&) {
          ++failures;
        }
        if (loses_power) disk.LosePower(dice);
        ExpectWhole(acknowledged);
      }
      ExpectComplete(seed, batches.size());
    }
    EXPECT_GT(failures, 8);
  }
};

TEST_F(Recovering, FromPowerLoss) { Survive(FaultyDisk::Fault::kBroken, true); }
TEST_F(Recovering, FromFailingWrites) { Survive(FaultyDisk::Fault::kBroken, false); }
TEST_F(Recovering, FromAFullDisk) { Survive(FaultyDisk::Fault::kFull, false); }

TEST_F(Recovering, AfterAFailedWriteNoOtherIsTaken) {
  FaultyDisk disk;
  Store open(store, Store::Mode::kWrite, disk.env());
  disk.FailAfter(0, FaultyDisk::Fault::kFull);
  EXPECT_THROW(Append(open, Year()), Failure);
  disk.FailAfter(1000, FaultyDisk::Fault::kFull);
  EXPECT_THROW(Append(open, Year()), Failure);
}

TEST_F(Recovering, FromKillAtRandomMoments) {
  const auto started = std::chrono::steady_clock::now();
  ASSERT_EQ(
      Child({Program(), "ingest", "--store", Path("timing"), File(RandomBook({}))}).Wait().status,
      0);
  const std::chrono::steady_clock::duration usual = std::chrono::steady_clock::now() - started;

  int kills = 0;
  for (int seed = 0; seed < Rounds(2); ++seed) {
    SCOPED_TRACE(seed);
    std::filesystem::remove_all(store);
    Dice dice(seed);
    const std::vector<TextLines> batches = Batches(seed, 12);
    for (size_t acknowledged = 0; acknowledged < batches.size() && !HasFailure();) {
      Child ingest({Program(), "ingest", "--store", store, File(batches[acknowledged])});
      if (!dice.OneIn(4)) {
        std::this_thread::sleep_for(usual * dice.Real(0.2, 1));
        ingest.Signal(SIGKILL);
      }
      const Result result = ingest.Wait();
      ASSERT_THAT(result.status, testing::AnyOf(0, 3, 128 + SIGKILL)) << result.err;
      kills += result.status > 3 ? 1 : 0;
      acknowledged += result.status > 3 ? 0 : 1;
      ExpectWhole(acknowledged);
    }
    ExpectComplete(seed, batches.size());
  }
  EXPECT_GT(kills, 0);
}

TEST_F(Recovering, ASecondProcessIsToldThatTheStoreHasAWriter) {
  const Store first(store, Store::Mode::kWrite);
  const Result second = Child({Program(), "ingest", "--store", store, File(Year())}).Wait();
  EXPECT_EQ(second.status, 1);
  EXPECT_THAT(second.err, testing::HasSubstr("has another writer"));
}

TEST_F(Recovering, AReaderBesideABusyWriterSeesOnlyWholeCommits) {
  Load(Year());
  std::jthread writer([&](const std::stop_token& stop) {
    for (int n = 0; !stop.stop_requested();) {
      Store open(store, Store::Mode::kWrite);
      for (int i = 0; i < 20; ++i)
        Append(open, {ev::Premium(std::to_string(n++), "2022-02-01", "1")});
      open.Close();
      std::this_thread::sleep_for(std::chrono::milliseconds(30));
    }
  });
  uint64_t seen = 0;
  for (int round = 0; round < Rounds(60); ++round) {
    const auto response = FromJson<v1::GetBalancesResponse>(Ask({"balances", "--format", "json"}));
    ASSERT_GE(response.basis().commit(), seen);
    seen = response.basis().commit();
    ASSERT_EQ(BalancesOf(response)["asset:cash"], 100 * (999 + response.basis().commit()));
  }
}

}  // namespace
}  // namespace accrete
