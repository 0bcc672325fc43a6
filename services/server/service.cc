#include "services/server/service.h"

#include <algorithm>
#include <utility>

#include "ledger/log/positions.h"
#include "services/server/runtime/log.h"
#include "services/server/runtime/system.h"
#include "services/server/snapshot.h"

namespace accrete {
namespace {

const ServiceOptions& Checked(const ServiceOptions& options) {
  options.server.Check();
  if (!options.metrics.empty() && !IsLoopback(options.metrics) && !options.server.insecure &&
      !options.metrics_public) {
    throw BadInput(
        "metrics on " + options.metrics +
        " are open to other machines, and name the books; accept that with --metrics-public");
  }
  if (options.dead_letter_topic.empty())
    throw BadInput("the dead-letter topic needs a name; give one");
  for (const std::string& topic : options.feed.topics) {
    if (topic == options.dead_letter_topic || topic == options.entries_topic ||
        topic == options.cluster.commits_topic) {
      throw BadInput("topic " + topic +
                     " would be both read and written; leave it out of --kafka-topics");
    }
  }
  return options;
}

std::optional<LockSigner> SignerOf(const ServiceOptions& options) {
  if (options.server.signing_key)
    return LockSigner(*options.server.signing_key, options.checkpoints);
  if (!options.checkpoints.empty()) throw BadInput("--checkpoints needs a key; give --signing-key");
  return std::nullopt;
}

// Null for a node on its own.
std::unique_ptr<Cluster> ClusterOf(const ServiceOptions& options, const Shutdown& shutdown) {
  const ClusterOptions& cluster = options.cluster;
  if (cluster.name.empty()) return nullptr;
  CheckName("--cluster", cluster.name);
  if (!options.kafka) throw BadInput("a cluster needs Kafka; give --kafka-brokers");
  const std::string& address =
      cluster.advertise.empty() ? options.server.listen : cluster.advertise;
  if (!IsLoopback(address) && (address.starts_with("0.0.0.0:") || address.starts_with("[::]:")))
    throw BadInput("other nodes cannot reach this one at " + address +
                   "; give --advertise HOST:PORT");
  if (!options.server.tls_client_authority.empty() && options.server.cluster_secret.empty())
    throw BadInput(
        "nodes need a secret to vouch for a client's certificate; give --cluster-secret-file");
  auto joined = std::make_unique<Cluster>(*options.kafka, cluster, options.feed.topics,
                                          options.store, shutdown);
  StartFromSnapshot(options, *joined);
  return joined;
}

}  // namespace

Service::Service(const ServiceOptions& options)
    : options_(Checked(options)),
      signer_(SignerOf(options_)),
      cluster_(ClusterOf(options_, shutdown_)),
      store_(options.store, Store::Mode::kWrite) {
  if (store_.created())
    LogLine(Level::kWarning, "created a new, empty store", {{"store", options_.store}});
  if (cluster_) {
    RequireSharedOnlyOn(*store_.Snapshot(), options_.cluster.commits_topic);
  } else {
    RequireNotShared(*store_.Snapshot());
  }
  Ownership& ownership = cluster_ ? *cluster_ : Ownership::Alone();
  Metrics& metrics = metrics_.emplace(store_, ownership);
  Writer& writer = writer_.emplace(store_, metrics, shutdown_, ownership, options_.work_limit);
  if (!options_.metrics.empty()) metrics_port_ = metrics.Expose(options_.metrics);
  address_ = server_.emplace(options_.server, writer, metrics, shutdown_).address();
  if (!options_.server.http.empty())
    site_.emplace(options_.server, server_->desk(), options_.commands, &metrics);
  LogLine(Level::kInfo, "listening",
          {{"address", address_},
           {"http", url()},
           {"store", options_.store},
           {"metrics_port", metrics_port_ == 0 ? "" : std::to_string(metrics_port_)}});
  if (signer_) Start([&] { RunLockSigner(*signer_, writer, shutdown_); });
  try {
    if (options_.kafka) StartKafka();
  } catch (...) {
    StopParts();
    throw;
  }
}

void Service::StartKafka() {
  const KafkaSettings& kafka = cluster_ ? cluster_->settings() : *options_.kafka;
  Writer& writer = writer_.value();
  Metrics& metrics = metrics_.value();
  TopicWatch& watch = watch_.emplace(kafka, options_.feed.topics, writer, metrics);
  GroupOffsets& offsets = offsets_.emplace(watch);
  const std::string address =
      options_.cluster.advertise.empty() ? address_ : options_.cluster.advertise;
  if (cluster_) {
    Start([&] { cluster_->StandBy(writer, metrics); });
    Start([&, address] { cluster_->StayInGroup(address, offsets); });
    for (int32_t shard = 0; shard < cluster_->shards(); ++shard)
      Start([&, shard] { cluster_->Keep(shard, writer); });
  }
  if (!options_.feed.topics.empty()) {
    FeedOptions feed = options_.feed;
    feed.how_to_resume =
        "have the source send them again, and run `accrete resume " +
        (cluster_ ? "--server " + address + "`"
                  : "--store " + options_.store.string() + "` while the server is stopped");
    Start([&] { watch.Run(shutdown_); });
    Start([&, feed] { RunFeed(kafka, feed, watch, writer, metrics, shutdown_); });
    if (!cluster_) Start([&] { offsets.Run(kafka, shutdown_); });
  }
  Start(
      [&] { RunDeadLetterOutbox(kafka, options_.dead_letter_topic, writer, metrics, shutdown_); });
  if (!options_.entries_topic.empty()) {
    Start([&] {
      RunEntryOutbox(kafka, options_.entries_topic, options_.entries_encoding, writer, metrics,
                     shutdown_);
    });
  }
}

Service::~Service() { StopParts(); }

// A service that went on without its feed would answer with balances that look complete.
void Service::Start(std::function<void()> part) {
  threads_.emplace_back([this, run = std::move(part)] {
    try {
      run();
    } catch (const std::exception& failure) {
      shutdown_.Request(failure.what());
    }
  });
}

void Service::StopParts() {
  shutdown_.Request();
  site_.reset();
  server_.reset();
  for (std::thread& thread : std::exchange(threads_, {})) thread.join();
  if (signer_ && writer_) SignLocks(*signer_, *writer_);
  offsets_.reset();
  watch_.reset();
  writer_.reset();
  metrics_.reset();
}

void Service::Stop() {
  StopParts();
  try {
    store_.Close();
  } catch (const Failure& failure) {
    shutdown_.Request(failure.what());
  }
  if (const std::optional<std::string> failure = shutdown_.failure()) {
    LogLine(Level::kError, "stopped", {{"error", *failure}});
    throw Failure(*failure);
  }
  LogLine(Level::kInfo, "stopped");
}

}  // namespace accrete
