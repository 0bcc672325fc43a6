// A test with Kafka, and a lone server that reads it.
#pragma once

#include <gmock/gmock.h>

#include "tests/support/program/kafka_cluster.h"
#include "tests/support/program/store_fixture.h"
#include "tests/support/test_book.h"

namespace accrete {

class WithFeed : public WithStore {
 protected:
  virtual std::unique_ptr<KafkaCluster> NewCluster() { return KafkaCluster::Real(); }
  void TearDown() override {
    if (HasFailure() && server) std::cerr << "The server's log:\n" << server->err();
  }
  void SetUp() override {
    cluster = NewCluster();
    if (!cluster) GTEST_SKIP() << "the Kafka broker has not been fetched; ./dev test does that";
  }

  void Serve(const Words& more = {}) {
    server.reset();
    server.emplace(Words{"--store", store, "--kafka-brokers", cluster->brokers(), "--kafka-topics",
                         "policies,assets", "--metrics", "127.0.0.1:0", "--kafka-option",
                         "reconnect.backoff.max.ms=200"} +
                   more);
  }

  [[nodiscard]] std::string Remote(const Words& words) const {
    return Output(words + Words{"--server", server->address()});
  }
  [[nodiscard]] uint64_t Stored() const {
    const auto status = FromJson<v1::GetStatusResponse>(Remote({"status", "--format", "json"}));
    uint64_t events = 0;
    for (const v1::BookStatus& book : status.books()) events += book.events();
    return events;
  }
  void AwaitStored(uint64_t events) {
    ASSERT_TRUE(Eventually([&] { return !server->Running() || Stored() >= events; }))
        << server->err();
    ASSERT_EQ(Stored(), events) << server->err();
  }
  void AwaitMetric(const std::string& line) {
    EXPECT_TRUE(Eventually([&] {
      return server->Metrics().find(line + "\n") != std::string::npos;
    })) << line;
  }
  [[nodiscard]] std::string CashLine() const {
    return Split(Remote({"balances", "--account", "asset:cash", "--format", "csv"})).back();
  }

  static TextLines Premiums(int first, int count) {
    TextLines lines;
    for (int n = first; n < first + count; ++n)
      lines.push_back(ev::Premium(std::to_string(n), "2022-02-01", "1"));
    return lines;
  }

  std::unique_ptr<KafkaCluster> cluster;
  std::optional<ServerProcess> server;
};

}  // namespace accrete
