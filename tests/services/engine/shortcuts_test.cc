// What makes the ledger quick must not change what it stores.
#include <gmock/gmock.h>

#include <unordered_map>

#include "calculators/math/elementary.h"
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

TEST_F(Shortcuts, ALifelikeBookDrawsNoWarningAndVerifies) {
  const Words files = Generated("lifelike", {"--lifelike"});
  ASSERT_EQ(files.size(), 4);
  for (const std::string& file : files) Output({"ingest", "--store", store, "--strict", file});
  EXPECT_THAT(Ask({"verify"}), HasSubstr("Verified"));
  EXPECT_THAT(Ask({"journal", "--step", "sale"}), HasSubstr("pnl:investment:realised"));
}

TEST_F(Shortcuts, AProtobufFileThatIsCutShortStoresNothing) {
  const std::string whole = ReadFile(Generated("binary", {"--protobuf"}).front());
  const Result result = Cli(
      {"ingest", "--store", store, WriteFile(Path("cut.pb"), whole.substr(0, whole.size() - 3))});
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err, HasSubstr("cut.pb"));
  EXPECT_FALSE(std::filesystem::exists(store));
}

TEST(Vectors, GiveTheBitsOfOneValueAtATime) {
  std::vector<double> logs;
  for (int i = -7000; i <= 7000; ++i) logs.push_back(i * i * (i * 2e-9));
  std::vector<double> alone(logs.size());
  std::ranges::transform(logs, alone.begin(), Exp);
  for (const Lanes lanes : {Lanes::kOne, Lanes::kTwo, Lanes::kFour, Lanes::kEight}) {
    std::vector<double> values = logs;
    ExpEach(values, std::min(lanes, WidestLanes()));
    EXPECT_TRUE(values == alone) << static_cast<int>(lanes);
  }
}

TEST(Identities, AreFoundHoweverTheirCommitsWereSized) {
  Overlay store;
  const BookId book("demo");
  std::vector<Placed> all;
  // Enough commits to end a wait, then enough events, and a large commit in the middle of one.
  for (uint64_t commit = 1; commit <= 300; ++commit) {
    std::vector<uint64_t> hashes(commit == 290 ? 20'000 : (commit % 280 < 270 ? 2 : 9'000));
    for (uint32_t index = 0; index < hashes.size(); ++index)
      hashes[index] =
          all.emplace_back(Placed{HashOfIdentity("", std::to_string(all.size())), {commit, index}})
              .hash;
    IndexIdentities(store, book, commit, hashes);
  }
  std::ranges::sort(all, {}, &Placed::hash);
  std::vector<uint64_t> wanted(all.size());
  std::ranges::transform(all, wanted.begin(), &Placed::hash);
  std::vector<Placed> found = PlacesOfHashes(store, book, wanted);
  std::ranges::sort(found, {}, &Placed::hash);
  EXPECT_TRUE(std::ranges::equal(found, all, {}, &Placed::event, &Placed::event));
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
