// Three nodes under load, while nodes and the broker fail.
#include <mutex>
#include <thread>

#include "services/server/grpc/client.h"
#include "tests/support/program/cluster_fixture.h"
#include "tests/support/random_book.h"
#include "tests/support/test_book.h"

namespace accrete {
namespace {

using testing::HasSubstr;
using Clock = std::chrono::steady_clock;

class Failover : public WithCluster {
 protected:
  void TearDown() override {
    senders_.clear();
    WithCluster::TearDown();
  }

  ServerProcess& Join(const std::string& name) {
    ServerProcess& node = Start(name);
    const std::lock_guard lock(mutex_);
    addresses_.push_back(node.address());
    return node;
  }

  // Each sends an event again until it is acknowledged, as a source must.
  void StartLoad() {
    for (int sender = 0; sender < 3; ++sender)
      senders_.emplace_back(
          [this, sender](const std::stop_token& stop) { SendByGrpc(sender, stop); });
    senders_.emplace_back([this](const std::stop_token& stop) { SendByKafka(stop); });
  }
  void StopLoad() { senders_.clear(); }

  // Until every book has taken an append that began after this call.
  double SecondsUntilAllBooksMove() {
    const Clock::time_point start = Clock::now();
    const std::string id = "probe-" + std::to_string(++probes_);
    Dice dice(probes_);
    for (const std::string& book : Books())
      Append(InBook(book, {ev::Premium(id, "2022-01-05", "3")})[0], dice);
    return std::chrono::duration<double>(Clock::now() - start).count();
  }

  // A book's hashes, by commit.
  static Words Chain(const std::string& book, const Words& where) {
    const Result result = Cli(Words{"commits", "--book", book, "--format", "json"} + where);
    Words hashes;
    if (result.status != 0) return hashes;
    const auto list = FromJson<v1::ListCommitsResponse>(result.out);
    for (const auto& commit : list.commits()) hashes.push_back(commit.hash());
    return hashes;
  }

  TextLines sent;
  std::vector<v1::Basis> acknowledged;

 private:
  void Append(const std::string& line, Dice& dice) {
    v1::AppendRequest request;
    *request.add_events() = FromJson<v1::Event>(line);
    EXPECT_TRUE(Eventually([&] {
      std::unique_lock lock(mutex_);
      const std::string address = dice.Pick(addresses_);
      lock.unlock();
      try {
        const v1::AppendResponse response =
            Connect({.server = address, .timeout = std::chrono::seconds(1)})->Append(request);
        lock.lock();
        sent.push_back(line);
        acknowledged.push_back(response.receipts(0).basis());
        return true;
      } catch (const Failure&) {
        return false;
      }
    })) << line;
  }

  void SendByGrpc(int sender, const std::stop_token& stop) {
    Dice dice(100 + sender);
    for (int n = 0; !stop.stop_requested(); ++n) {
      // Half of them are late, and so post corrections.
      const std::string premium = ev::Premium(std::to_string(sender) + "-" + std::to_string(n),
                                              dice.OneIn(2) ? "2021-06-30" : "2022-02-01",
                                              std::to_string(dice.Between(1, 99)));
      Append(InBook(dice.Pick(Books()), {premium})[0], dice);
      std::this_thread::sleep_for(std::chrono::milliseconds(30));
    }
  }

  void SendByKafka(const std::stop_token& stop) {
    for (int n = 0; !stop.stop_requested(); ++n) {
      const TextLines lines =
          InEveryBook({ev::Premium("fed-" + std::to_string(n), "2022-03-01", "7")});
      const Words publish = {Program(),
                             "publish",
                             "--kafka-brokers",
                             broker->brokers(),
                             "--topic",
                             "policies",
                             WriteLines(Path("fed.jsonl"), lines)};
      EXPECT_TRUE(Eventually([&] { return Child(publish).Wait().status == 0; }));
      std::this_thread::sleep_for(std::chrono::milliseconds(200));
      const std::lock_guard lock(mutex_);
      sent.insert(sent.end(), lines.begin(), lines.end());
    }
  }

  std::mutex mutex_;
  // Those of nodes that have died stay, since a source would not know.
  Words addresses_;
  int probes_ = 0;
  std::vector<std::jthread> senders_;
};

TEST_F(Failover, EveryBookEndsWithOneChainAndEveryAcknowledgedEventOnce) {
  for (const char* name : {"a", "b", "c"}) Join(name);
  ASSERT_TRUE(Settles());
  sent = InEveryBook(Year());
  Output(Words{"ingest", File(sent)} + At("a"));
  StartLoad();
  SecondsUntilAllBooksMove();

  nodes.erase("a");
  std::filesystem::remove_all(Path("a"));
  std::cout << "A node was killed: " << SecondsUntilAllBooksMove() << " s\n";
  Join("a");
  ASSERT_TRUE(Settles());

  nodes.at("b").Signal(SIGSTOP);
  std::cout << "A node was paused: " << SecondsUntilAllBooksMove() << " s\n";
  nodes.at("b").Signal(SIGCONT);
  SecondsUntilAllBooksMove();
  ASSERT_TRUE(Settles());
  EXPECT_THAT(nodes.at("b").err(), HasSubstr("gave up a partition"));

  Join("d");
  ASSERT_TRUE(Settles());
  SecondsUntilAllBooksMove();

  broker->Stop();
  broker->Start();
  std::cout << "The broker came back: " << SecondsUntilAllBooksMove() << " s\n";
  StopLoad();
  ASSERT_TRUE(Settles());

  Load(sent);
  ASSERT_TRUE(Eventually([&] {
    const auto status =
        FromJson<v1::GetStatusResponse>(Output(Words{"status", "--format", "json"} + At("c")));
    uint64_t events = 0;
    for (const v1::BookStatus& book : status.books()) events += book.events();
    EXPECT_LE(events, sent.size());
    return events >= sent.size();
  }));
  std::map<std::string, Words> chains;
  for (const std::string& book : Books()) {
    chains[book] = Chain(book, At("d"));
    const Words balances = {"balances", "--book", book, "--format", "csv"};
    for (const auto& [name, node] : nodes) EXPECT_EQ(Output(balances + At(name)), Ask(balances));
  }
  ASSERT_GT(acknowledged.size(), 6 * Books().size());
  for (const v1::Basis& basis : acknowledged)
    EXPECT_EQ(chains[basis.book()].at(basis.commit() - 1), basis.hash());

  // No disk holds a commit that is not in the chain, and the topic alone holds all of it.
  for (const char* name : {"a", "b", "c", "d"}) {
    Stop(name);
    EXPECT_THAT(Output({"verify", "--store", Path(name)}), HasSubstr("Verified"));
    for (const auto& [book, chain] : chains) {
      const Words own = Chain(book, {"--store", Path(name)});
      EXPECT_TRUE(std::ranges::mismatch(own, chain).in1 == own.end()) << name << ' ' << book;
    }
  }
  Start("empty");
  for (const auto& [book, chain] : chains) EXPECT_EQ(Chain(book, At("empty")), chain);
}

}  // namespace
}  // namespace accrete
