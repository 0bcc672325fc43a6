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
};

// Topics come into being when they are first written to.
class KafkaCluster {
 public:
  static std::unique_ptr<KafkaCluster> Mock();
  // Null if the broker's libraries have not been fetched.
  static std::unique_ptr<KafkaCluster> Real();

  virtual ~KafkaCluster() = default;

  [[nodiscard]] const std::string& brokers() const { return brokers_; }
  // A real broker is killed, and started again on its data.
  virtual void Stop() = 0;
  virtual void Start() = 0;

  // These two write with the key "demo".
  void Produce(const std::string& topic, const TextLines& values) const;
  void ProduceInTransaction(const std::string& topic, const TextLines& values, bool commit) const;
  // Deletes all that a topic holds, as its retention would. Only on a real broker.
  void Expire(const std::string& topic) const;
  // All of a topic, partition by partition.
  [[nodiscard]] std::vector<KafkaRecord> Consume(const std::string& topic) const;

 protected:
  std::string brokers_;
};

}  // namespace accrete
