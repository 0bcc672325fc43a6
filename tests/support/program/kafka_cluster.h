// Kafka on loopback for one test: librdkafka's mock cluster, or a real broker.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "tests/support/places.h"

namespace accrete {

struct KafkaRecord {
  std::string key;
  std::string value;
  std::map<std::string, std::string> headers;
  bool tombstone = false;
};

// Topics come into being when they are first written to.
class KafkaCluster {
 public:
  static std::unique_ptr<KafkaCluster> Mock();
  // Null if the broker's libraries have not been fetched.
  static std::unique_ptr<KafkaCluster> Real();
  // The same, but three brokers with three replicas, which check rights. Those who come to
  // `secure_brokers` need TLS and a login. The certificate is `server.pem` in the folder.
  static std::unique_ptr<KafkaCluster> Deployed(const std::filesystem::path& folder);
  // Of the users "lone" and "node", by PLAIN, and of "lone" by SCRAM-SHA-512.
  static constexpr const char* kPassword = "only-for-tests";

  virtual ~KafkaCluster() = default;

  [[nodiscard]] const std::string& brokers() const { return brokers_; }
  [[nodiscard]] const std::string& secure_brokers() const { return secure_brokers_; }
  // A real broker is killed, and started again on its data.
  virtual void Stop(size_t broker) = 0;
  virtual void Start(size_t broker) = 0;

  // These two write with the key "demo".
  void Produce(const std::string& topic, const TextLines& values) const;
  void ProduceInTransaction(const std::string& topic, const TextLines& values, bool commit) const;
  void ProduceTo(const std::string& topic, int32_t partition,
                 const std::vector<KafkaRecord>& records) const;
  // All of a topic, partition by partition.
  [[nodiscard]] std::vector<KafkaRecord> Consume(const std::string& topic) const;

 protected:
  std::string brokers_;
  std::string secure_brokers_;
};

}  // namespace accrete
