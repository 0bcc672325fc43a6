// A test with a real broker, and the nodes of one cluster on it.
#pragma once

#include <gmock/gmock.h>

#include <csignal>
#include <map>
#include <set>

#include "tests/support/program/kafka_cluster.h"
#include "tests/support/program/kafka_operator.h"
#include "tests/support/program/store_fixture.h"

namespace accrete {

class WithCluster : public WithStore {
 protected:
  static constexpr int kPartitions = 6;

  void SetUp() override {
    broker = NewBroker();
    if (!broker) GTEST_SKIP() << "the Kafka broker has not been fetched; ./dev test does that";
    CreateTopic("policies", kPartitions);
  }
  void TearDown() override {
    if (!HasFailure()) return;
    for (const auto& [name, node] : nodes)
      std::cerr << "The log of " << name << ":\n" << node.err();
  }

  virtual std::unique_ptr<KafkaCluster> NewBroker() { return KafkaCluster::Real(); }
  // How a node reaches the brokers.
  [[nodiscard]] virtual Words Login() const { return {"--kafka-brokers", broker->brokers()}; }

  void CreateTopic(const std::string& name, int partitions,
                   const Admin::Config& config = {}) const {
    KafkaOperator(*broker).Create(name, partitions, config);
  }

  // Of the node whose store has this name.
  [[nodiscard]] Words OptionsOf(const std::string& name) const {
    return Login() + Words{"--store",        Path(name),
                           "--cluster",      "test",
                           "--kafka-topics", "policies",
                           "--metrics",      "127.0.0.1:0",
                           "--http",         "127.0.0.1:0",
                           "--kafka-option", "session.timeout.ms=3000",
                           "--kafka-option", "reconnect.backoff.max.ms=200"};
  }
  ServerProcess& Start(const std::string& name, const Words& more = {}) {
    return nodes.try_emplace(name, OptionsOf(name) + more).first->second;
  }
  void Stop(const std::string& name) {
    nodes.at(name).Signal(SIGTERM);
    const Result result = nodes.at(name).Wait();
    EXPECT_EQ(result.status, 0) << result.err;
    nodes.erase(name);
  }

  [[nodiscard]] std::set<int> OwnedBy(const std::string& name) const {
    const std::string metrics = nodes.at(name).Metrics();
    std::set<int> owned;
    for (int partition = 0; partition < kPartitions; ++partition) {
      if (metrics.find("accrete_partition_owned{partition=\"" + std::to_string(partition) +
                       "\"} 1") != std::string::npos)
        owned.insert(partition);
    }
    return owned;
  }
  // Whether every partition comes to have one owner, and every node some.
  [[nodiscard]] bool Settles() const {
    return Eventually([&] {
      std::multiset<int> all;
      for (const auto& [name, node] : nodes) {
        const std::set<int> owned = OwnedBy(name);
        if (owned.size() < kPartitions / nodes.size()) return false;
        all.insert(owned.begin(), owned.end());
      }
      return all == std::multiset{0, 1, 2, 3, 4, 5};
    });
  }

  [[nodiscard]] Words At(const std::string& name) const {
    return {"--server", nodes.at(name).address()};
  }

  // A command that is to end by itself, as a node that cannot start does.
  [[nodiscard]] Result StartInVain(const std::string& name, const Words& more = {}) const {
    return Child(Words{Program(), "serve", "--listen", "127.0.0.1:0"} + OptionsOf(name) + more)
        .Wait();
  }

  // Between them, they lie on every partition.
  static Words Books() {
    Words books;
    for (int n = 0; n < 12; ++n) books.push_back("entity-" + std::to_string(n));
    return books;
  }
  static TextLines InEveryBook(const TextLines& lines) {
    TextLines all;
    for (const std::string& book : Books()) all = all + InBook(book, lines);
    return all;
  }

  std::unique_ptr<KafkaCluster> broker;
  std::map<std::string, ServerProcess> nodes;
};

}  // namespace accrete
