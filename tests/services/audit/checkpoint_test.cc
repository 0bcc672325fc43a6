// Signed heads.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <csignal>

#include "tests/support/program/store_fixture.h"

namespace accrete {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Checkpoints : public WithStore {
 protected:
  void SetUp() override {
    for (const std::string name : {"key", "other"}) {
      Shell("openssl genpkey -algorithm ed25519 -out " + name + ".pem");
      Shell(fmt::format("openssl pkey -in {0}.pem -pubout -out {0}.pub", name));
    }
    Load(Year());
  }

  // NOLINTNEXTLINE(modernize-use-nodiscard): most commands are run for their files.
  std::string Shell(const std::string& command) const {
    const Result result = Child({"env", "-C", scratch.path(), "sh", "-ec", command}).Wait();
    EXPECT_EQ(result.status, 0) << command << '\n' << result.err;
    return result.out;
  }
  [[nodiscard]] Result Verify(const std::string& which, const std::string& kept = "kept",
                              const std::string& key = "key.pub") const {
    return Cli({"verify", "--store", which, "--checkpoint", Path(kept), "--public-key", Path(key)});
  }
  void Keep() const {
    Output(
        {"checkpoint", "--store", store, "--signing-key", Path("key.pem"), "--to", Path("kept")});
  }

  Words signing = {"--signing-key", Path("key.pem"), "--checkpoints", Path("locks")};
};

TEST_F(Checkpoints, OpenSslAloneConfirmsOne) {
  Keep();
  const std::string hash = Split(Split(Ask({"status", "--format", "csv"})).at(1), ',').at(2);
  const std::string key = Shell("openssl pkey -pubin -in key.pub -outform DER | sha256sum");
  EXPECT_THAT(ReadFile(Path("kept")), AllOf(HasSubstr("book: demo\ncommit: 1\nhash: " + hash),
                                            HasSubstr("key: " + key.substr(0, 64))));
  EXPECT_THAT(
      Shell("sed '$d' kept >text; sed -n 's/^signature: //p' kept | openssl base64 -d -A >s;"
            "openssl pkeyutl -verify -pubin -inkey key.pub -rawin -in text -sigfile s"),
      HasSubstr("Verified Successfully"));
}

TEST_F(Checkpoints, ShowAStoreThatWasRolledBackOrReplaced) {
  Output({"backup", "--store", store, "--to", Path("earlier")});
  Load({ev::Premium("true", "2022-01-01", "5")});
  Keep();
  Load({ev::Premium("later", "2022-01-02", "5")});
  EXPECT_THAT(Verify(store).out, HasSubstr("up to commit 2 of 3"));

  EXPECT_EQ(Verify(Path("earlier")).status, 1);
  EXPECT_THAT(Verify(Path("earlier")).err, HasSubstr("ends at 1, so it was rolled back"));
  Output({"ingest", "--store", Path("earlier"), File({ev::Premium("false", "2022-01-01", "6")})});
  EXPECT_THAT(Verify(Path("earlier")).err, HasSubstr("its log was replaced"));
  Output({"ingest", "--store", Path("another"), File(InBook("else", Year()))});
  EXPECT_THAT(Verify(Path("another")).err, HasSubstr("no such book"));
}

TEST_F(Checkpoints, HoldOnlyAsTheyWereSignedAndByTheRightKey) {
  Load(InBook("second", Year()));
  Keep();
  Shell(
      "sed 's/$/ \\r/' kept >mailed; sed 's/through: none/through: 2021-12-31/' kept >altered;"
      "sed '$d' kept >cut; : >empty; openssl genpkey -algorithm ed448 -out ed448.pem");
  EXPECT_THAT(Verify(store, "mailed").out, HasSubstr("Book second is as it was signed"));
  EXPECT_THAT(Verify(store, "altered").err, HasSubstr("altered:1: the signature does not fit"));
  EXPECT_THAT(Verify(store, "cut").err, HasSubstr("cut:10: the checkpoint has no signature"));
  EXPECT_THAT(Verify(store, "empty").err, HasSubstr("holds no checkpoint"));
  EXPECT_EQ(Verify(store, "kept", "other.pub").status, 1);
  EXPECT_THAT(Verify(store, "kept", "key.pem").err, HasSubstr("not an Ed25519 public key"));
  EXPECT_EQ(Cli({"verify", "--store", store, "--checkpoint", Path("kept")}).status, 2);
  EXPECT_THAT(Cli({"checkpoint", "--store", store, "--signing-key", Path("ed448.pem")}).err,
              HasSubstr("not an Ed25519 private key"));
}

TEST_F(Checkpoints, IngestSignsEachLockOnce) {
  EXPECT_THAT(Ingest({ev::Lock("lock", "2021-12-31")}, signing).err, HasSubstr("locks/demo-2-"));
  EXPECT_EQ(Ingest({ev::Premium("later", "2022-01-02", "5")}, signing).err, "");
  EXPECT_THAT(Shell("cat locks/*"), HasSubstr("locked-through: 2021-12-31"));
  EXPECT_THAT(Verify(store, "locks").out, HasSubstr("up to commit 2 of 3"));

  Load({ev::Lock("unsigned", "2022-01-01")});
  EXPECT_THAT(Ingest(InBook("other", {ev::Open()}), signing).err, HasSubstr("locks/demo-4-"));
}

TEST_F(Checkpoints, AnEarlierOneIsNeverOverwritten) {
  Keep();
  const std::string kept = ReadFile(Path("kept"));
  EXPECT_THAT(
      Cli({"checkpoint", "--store", store, "--signing-key", Path("key.pem"), "--to", Path("kept")})
          .err,
      HasSubstr("name a new file"));
  EXPECT_EQ(ReadFile(Path("kept")), kept);
}

TEST_F(Checkpoints, AServerSignsOnRequestAndEachLockAlsoOneFromBeforeItsStart) {
  EXPECT_THAT(Cli({"checkpoint", "--server", ServerProcess({"--store", store}).address()}).err,
              HasSubstr("start it with --signing-key"));
  Load({ev::Lock("half", "2021-06-30")});
  ServerProcess server(Words{"--store", store} + signing);
  const Words remote = {"--server", server.address()};
  Output(Words{"ingest", File({ev::Lock("year", "2021-12-31")})} + remote);
  Output(Words{"checkpoint", "--known-at", "1", "--to", Path("kept")} + remote);
  server.Signal(SIGTERM);
  EXPECT_THAT(server.Wait().err, HasSubstr("locked-through: 2021-12-31"));
  EXPECT_EQ(Shell("grep -h commit: locks/*"), "commit: 2\ncommit: 3\n");
  EXPECT_THAT(Verify(store, "locks").out, HasSubstr("up to commit 3 of 3"));
  EXPECT_THAT(Verify(store).out, HasSubstr("up to commit 1 of 3"));
}

}  // namespace
}  // namespace accrete
