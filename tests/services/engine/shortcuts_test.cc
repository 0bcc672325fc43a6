// What makes the ledger quick must not change what it stores.
#include <gmock/gmock.h>

#include <unordered_map>

#include "services/engine/identities.h"
#include "tests/support/program/store_fixture.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::HasSubstr;

class Shortcuts : public WithStore {
 protected:
  [[nodiscard]] Words Generated(const std::string& name, const Words& more = {}) const {
    Output(Words{"generate", "--to", Path(name), "--groups", "36", "--lots", "120", "--events",
                 "6000", "--months", "3", "--horizon", "120"} +
           more);
    Words files;
    for (const auto& file : std::filesystem::directory_iterator(Path(name)))
      files.push_back(file.path());
    std::ranges::sort(files);
    return files;
  }
  // The journal and the measurements of a new store, each file in a commit of its own.
  [[nodiscard]] std::string Booked(const std::string& name, const Words& files,
                                   const Words& more = {}) const {
    for (const std::string& file : files)
      Output(Words{"ingest", "--store", Path(name), file} + more);
    return Output({"journal", "--store", Path(name), "--format", "csv"}) +
           Output({"groups", "--store", Path(name), "--format", "csv"});
  }
};

TEST_F(Shortcuts, TheJournalIsTheSameOnAnyNumberOfThreadsAndFromEitherEncoding) {
  const Words files = Generated("json");
  const std::string alone = Booked("one", files, {"--threads", "1"});
  ASSERT_GT(Split(alone).size(), 12'000);
  EXPECT_TRUE(Booked("two", files, {"--threads", "2"}) == alone);
  EXPECT_TRUE(Booked("seven", Generated("binary", {"--protobuf"}), {"--threads", "7"}) == alone);
  EXPECT_THAT(Output({"verify", "--store", Path("seven"), "--threads", "1"}),
              HasSubstr("Verified"));
}

TEST_F(Shortcuts, AGeneratedBookFollowsItsSeed) {
  const std::string first = ReadFile(Generated("first").at(1));
  EXPECT_TRUE(ReadFile(Generated("again").at(1)) == first);
  EXPECT_FALSE(ReadFile(Generated("other", {"--seed", "2"}).at(1)) == first);
}

TEST_F(Shortcuts, AProtobufFileThatIsCutShortStoresNothing) {
  const std::string whole = ReadFile(Generated("binary", {"--protobuf"}).front());
  const Result result = Cli(
      {"ingest", "--store", store, WriteFile(Path("cut.pb"), whole.substr(0, whole.size() - 3))});
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err, HasSubstr("cut.pb"));
  EXPECT_FALSE(std::filesystem::exists(store));
}

TEST(Identities, TwoThatShareAHashAreStillTwoEvents) {
  // The hash has 42 bits, so a few million names hold such a pair.
  std::unordered_map<uint64_t, int> seen;
  int second = 0;
  const auto hash_of = [](int n) { return HashOfIdentity("", std::to_string(n)); };
  while (seen.emplace(hash_of(second), second).second) ++second;
  const auto premium = [](int n) { return ev::Premium(std::to_string(n), "2021-02-01", "1"); };
  const TextLines both = {premium(seen.at(hash_of(second))), premium(second)};

  TestBook apart = At(0.05, {ev::Savings(), both[0]});
  EXPECT_EQ(apart.Send({both[1]}).stored(), 1);
  EXPECT_EQ(apart.Send(both).duplicates(), 2);
  TestBook together = At(0.05, {ev::Savings()});
  EXPECT_EQ(together.Send(both + both).stored(), 2);
  EXPECT_EQ(together.Send({both[1]}).duplicates(), 1);
}

}  // namespace
}  // namespace accrete
