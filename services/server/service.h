// The whole service: the store and its writer, the gRPC and HTTP servers, the Kafka feed and
// outboxes, and its place in a cluster.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "services/server/cluster/cluster.h"
#include "services/server/grpc/server.h"
#include "services/server/http/site.h"
#include "services/server/kafka/feed.h"
#include "services/server/kafka/outbox.h"
#include "services/server/signing.h"

namespace accrete {

struct ServiceOptions {
  std::filesystem::path store;
  ServerOptions server;
  // For `server.http`.
  CommandRunner commands;
  uint64_t work_limit = kUsualWorkLimit;
  // Where the checkpoint of each lock goes, if the server has a key. It may be empty.
  std::filesystem::path checkpoints;
  // HOST:PORT, or empty for no metrics.
  std::string metrics;
  // Allows that address to be beyond loopback.
  bool metrics_public = false;

  // Without it, the rest is not used.
  std::optional<KafkaSettings> kafka;
  FeedOptions feed;
  ClusterOptions cluster;
  std::string dead_letter_topic = "accrete.dead-letters";
  // Empty publishes no entries.
  std::string entries_topic = "accrete.entries";
  Encoding entries_encoding = Encoding::kProtobuf;

  // Asked while a start takes long.
  std::function<bool()> interrupted = [] { return false; };
};

class Service {
 public:
  // Starts everything. Throws BadInput before it touches the store, or Failure.
  explicit Service(const ServiceOptions& options);
  ~Service();
  Service(const Service&) = delete;
  Service& operator=(const Service&) = delete;

  [[nodiscard]] const std::string& address() const { return address_; }
  // Empty without HTTP.
  [[nodiscard]] std::string url() const { return site_ ? site_->url() : ""; }
  [[nodiscard]] int metrics_port() const { return metrics_port_; }
  // True once a part has failed.
  [[nodiscard]] bool stopping() const { return shutdown_.requested(); }

  // Ends what is under way and closes the store. Throws Failure if a part had failed.
  void Stop();

 private:
  void Start(std::function<void()> part);
  void StartKafka();
  void StopParts();

  const ServiceOptions options_;
  Shutdown shutdown_;
  std::optional<LockSigner> signer_;
  std::unique_ptr<Cluster> cluster_;
  Store store_;
  std::optional<Metrics> metrics_;
  std::optional<Writer> writer_;
  std::optional<Server> server_;
  std::optional<Site> site_;
  std::optional<TopicWatch> watch_;
  std::optional<GroupOffsets> offsets_;
  std::vector<std::thread> threads_;
  std::string address_;
  int metrics_port_ = 0;
};

}  // namespace accrete
