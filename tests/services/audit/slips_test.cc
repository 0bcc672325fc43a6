// What operators do around a store by mistake.
#include <absl/base/config.h>
#include <gmock/gmock.h>

#include <csignal>

#include "ledger/log/store.h"
#include "tests/support/program/store_fixture.h"

namespace accrete {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::Not;

class Slips : public WithStore {
 protected:
  void SetUp() override {
    Load(Year());
    Output({"backup", "--store", store, "--to", backup});
  }

  [[nodiscard]] Result Send(const ServerProcess& server, const std::string& id) const {
    return Cli(
        {"ingest", "--server", server.address(), File({ev::Premium(id, "2022-01-01", "1")})});
  }
  void CopyBackupOverStore() const {
    fs::copy(backup, store, fs::copy_options::recursive | fs::copy_options::overwrite_existing);
  }
  [[nodiscard]] static Words NamesIn(const fs::path& folder) {
    Words names;
    for (const fs::path& entry : fs::directory_iterator(folder)) names.push_back(entry.filename());
    return names;
  }

  std::string backup = Path("backup");
};

TEST_F(Slips, ARestoreBesideARunningServerStopsItAndHarmsNeitherStore) {
  ServerProcess server({"--store", store});
  ASSERT_EQ(Send(server, "before").status, 0);
  const Words restore = {"restore", "--from", backup, "--store", store};
  EXPECT_THAT(Cli(restore).err, HasSubstr("is writing to it"));
  fs::rename(store, Path("aside"));
  Output(restore);
  EXPECT_EQ(Send(server, "after").status, 1);
  const Result ended = server.Wait();
  EXPECT_EQ(ended.status, 1);
  EXPECT_THAT(ended.err, HasSubstr("was moved, removed or overwritten"));
  EXPECT_THAT(Ask({"verify", "--format", "csv"}), HasSubstr("demo,1,"));
  EXPECT_THAT(Output({"verify", "--store", Path("aside"), "--format", "csv"}),
              HasSubstr("demo,2,"));
}

TEST_F(Slips, AServerStopsOnceABackupIsCopiedOverItsStore) {
  ServerProcess server({"--store", store});
  ASSERT_EQ(Send(server, "before").status, 0);
  CopyBackupOverStore();
  EXPECT_EQ(Send(server, "after").status, 1);
  EXPECT_EQ(server.Wait().status, 1);
}

TEST_F(Slips, ABackupCopiedOverACrashedStoreAnswersNothingAndTakesNothing) {
  Load({ev::Premium("lost", "2022-01-01", "50")});
  {
    const ServerProcess killed({"--store", store});
    for (const char* id : {"a", "b", "c"}) ASSERT_EQ(Send(killed, id).status, 0);
  }
  CopyBackupOverStore();
  for (const Words& command : {Words{"status"}, Words{"balances"}, Words{"ingest", File(Year())}}) {
    const Result result = Cli(command + Words{"--store", store});
    EXPECT_EQ(result.status, 1);
    EXPECT_THAT(result.err, HasSubstr("restore a backup into an empty directory"));
  }
}

TEST_F(Slips, ACopyGoesIntoAnEmptyDiskWithoutReplacingItsDirectory) {
  const fs::path disk = Path("disk");
  fs::create_directories(disk / "lost+found");
  // A mount point cannot be renamed over, and this leads to it as long as it is not.
  const Descriptor mounted(disk, O_RDONLY);
  Output({"restore", "--from", backup, "--store", disk});
  EXPECT_THAT(NamesIn("/proc/self/fd/" + std::to_string(mounted.number())),
              testing::UnorderedElementsAre("ACKNOWLEDGED", "FORMAT", "db", "lost+found"));
  EXPECT_EQ(Output({"balances", "--store", disk}), Ask({"balances"}));
}

TEST_F(Slips, AStoreThatHasLostAllButItsFormatIsNotVerified) {
  fs::remove_all(store + "/db");
  fs::remove(store + "/ACKNOWLEDGED");
  const Result verified = Cli({"verify", "--store", store});
  EXPECT_EQ(verified.status, 1);
  EXPECT_THAT(verified.err, HasSubstr("there is no book"));
  const Result copied = Cli({"backup", "--store", store, "--to", Path("empty")});
  EXPECT_THAT(copied.err, HasSubstr("there is no book"));
  EXPECT_THAT(copied.out, Not(HasSubstr("verified")));
}

TEST_F(Slips, AServerSaysWhenItHasCreatedItsStore) {
  EXPECT_THAT(ServerProcess({"--store", Path("mistyped")}).err(), HasSubstr("created a new"));
  EXPECT_THAT(ServerProcess({"--store", store}).err(), Not(HasSubstr("created a new")));
}

TEST_F(Slips, WhatAStoppedRunLeavesGoesAtOnceOrWithTheNextRun) {
  const fs::path folder = Path("copies");
  fs::create_directories(folder / "copy.partial-theirs");
  for (const int signal : {SIGTERM, SIGHUP, SIGKILL}) {
    Child child({Program(), "generate", "--to", folder / "copy", "--events", "100000000"});
    ASSERT_TRUE(Eventually([&] {
      return std::ranges::any_of(NamesIn(folder), [&](const std::string& name) {
        return fs::exists(folder / name / "accrete-scratch.lock");
      });
    }));
    // One that is in use stays.
    static_cast<void>(ScratchDirectory(folder / "copy"));
    EXPECT_EQ(NamesIn(folder).size(), 2);
    child.Signal(signal);
    EXPECT_EQ(child.Wait().status, 128 + signal);
    EXPECT_EQ(NamesIn(folder).size(), signal == SIGKILL ? 2 : 1);
  }
  Output({"backup", "--store", store, "--to", folder / "copy"});
  EXPECT_THAT(NamesIn(folder), testing::UnorderedElementsAre("copy", "copy.partial-theirs"));
}

TEST_F(Slips, AShellsLowLimitOnOpenFilesIsRaised) {
  for (int n = 0; n < 4; ++n) Load({ev::Premium(std::to_string(n), "2022-01-01", "1")});
  const auto status_with = [&](const std::string& limit) {
    return Child({"sh", "-c", "ulimit " + limit + R"( 10; exec "$0" status --store "$1")",
                  Program(), store})
        .Wait();
  };
  EXPECT_EQ(status_with("-Sn").status, 0);
  // A sanitizer needs a pipe to check a virtual call, and reports a fault when it gets none.
#ifndef ABSL_HAVE_ADDRESS_SANITIZER
  EXPECT_THAT(status_with("-n").err, HasSubstr("ulimit -Hn"));
#endif
}

TEST_F(Slips, AControlCharacterIsRefusedOnArrivalAndAStoredOneIsShownEscaped) {
  for (const std::string code : {"009B", "202E"}) {
    const Result result = Ingest({ev::Premium("x", "2022-01-01", "1", "a\\u" + code + "b")});
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err,
                HasSubstr("premium_received.group holds the control character U+" + code));
  }
  EXPECT_EQ(Ingest({ev::Premium("x", "2022-01-01", "1", "\\u00a3\\u2013\\uFFFF")}).status, 3);
  EXPECT_THAT(Ask({"pending"}), HasSubstr("\u00a3\u2013\\uFFFF"));
  EXPECT_THAT(Ask({"pending", "--format", "csv"}), HasSubstr("\u00a3\u2013\xEF\xBF\xBF"));
}

}  // namespace
}  // namespace accrete
