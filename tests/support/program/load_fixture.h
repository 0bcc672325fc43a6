// A cluster that takes events by gRPC and by Kafka, whatever fails meanwhile.
#pragma once

#include <mutex>
#include <thread>

#include "services/server/grpc/client.h"
#include "tests/support/program/cluster_fixture.h"
#include "tests/support/random_book.h"
#include "tests/support/test_book.h"

namespace accrete {

class UnderLoad : public WithCluster {
 protected:
  void TearDown() override {
    senders_.clear();
    WithCluster::TearDown();
  }

  ServerProcess& Join(const std::string& name) {
    ServerProcess& node = Start(name);
    const std::lock_guard lock(mutex_);
    addresses_.push_back(node.address());
    while (addresses_.size() > 5) addresses_.erase(addresses_.begin());
    for (const auto& [other, running] : nodes) {
      if (std::ranges::count(addresses_, running.address()) == 0)
        addresses_.push_back(running.address());
    }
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
    const auto start = std::chrono::steady_clock::now();
    const std::string id = "probe-" + std::to_string(++probes_);
    Dice dice(probes_);
    for (const std::string& book : Books())
      Append(InBook(book, {ev::Premium(id, "2022-01-05", "3")})[0], dice);
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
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

  // Ends the load and the nodes.
  void ExpectOneChainAndEveryAcknowledgedEventOnce() {
    StopLoad();
    ASSERT_TRUE(Settles());

    const std::string any = nodes.begin()->first;
    Load(sent);
    ASSERT_TRUE(Eventually([&] {
      const auto status =
          FromJson<v1::GetStatusResponse>(Output(Words{"status", "--format", "json"} + At(any)));
      uint64_t events = 0;
      for (const v1::BookStatus& book : status.books()) events += book.events();
      EXPECT_LE(events, sent.size());
      return events >= sent.size();
    }));
    std::map<std::string, Words> chains;
    for (const std::string& book : Books()) {
      chains[book] = Chain(book, At(any));
      const Words balances = {"balances", "--book", book, "--format", "csv"};
      for (const auto& [name, node] : nodes) EXPECT_EQ(Output(balances + At(name)), Ask(balances));
    }
    ASSERT_GT(acknowledged.size(), 6 * Books().size());
    for (const v1::Basis& basis : acknowledged)
      EXPECT_EQ(chains[basis.book()].at(basis.commit() - 1), basis.hash());

    // No disk holds a commit that is not in the chain, and the topic alone holds all of it.
    while (!nodes.empty()) {
      const std::string name = nodes.begin()->first;
      Stop(name);
      EXPECT_THAT(Output({"verify", "--store", Path(name)}), testing::HasSubstr("Verified"));
      for (const auto& [book, chain] : chains) {
        const Words own = Chain(book, {"--store", Path(name)});
        EXPECT_TRUE(std::ranges::mismatch(own, chain).in1 == own.end()) << name << ' ' << book;
      }
    }
    Start("empty");
    ASSERT_TRUE(Settles());
    for (const auto& [book, chain] : chains) EXPECT_EQ(Chain(book, At("empty")), chain);
  }

  TextLines sent;
  std::vector<v1::Basis> acknowledged;

 private:
  void Append(const std::string& line, Dice& dice) {
    v1::AppendRequest request;
    *request.add_events() = FromJson<v1::Event>(line);
    EXPECT_TRUE(Eventually([&] {
      if (HasFailure()) return true;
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
      EXPECT_TRUE(Eventually([&] { return HasFailure() || Child(publish).Wait().status == 0; }));
      std::this_thread::sleep_for(std::chrono::milliseconds(200));
      const std::lock_guard lock(mutex_);
      sent.insert(sent.end(), lines.begin(), lines.end());
    }
  }

  std::mutex mutex_;
  // Those of nodes that have died stay for a while, since a source would not know.
  Words addresses_;
  int probes_ = 0;
  std::vector<std::jthread> senders_;
};

}  // namespace accrete
