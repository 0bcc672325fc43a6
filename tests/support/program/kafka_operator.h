// What the people who run Kafka do to it, on a real broker. Each call waits for its effect.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "services/server/kafka/admin.h"
#include "tests/support/program/kafka_cluster.h"

namespace accrete {

struct KafkaRight {
  // As `kafka-acls` names it: "topic", "group" or "transactional-id".
  std::string resource;
  // A star at its end makes it a prefix.
  std::string name;
  std::string operation;
};

class KafkaOperator {
 public:
  explicit KafkaOperator(const KafkaCluster& cluster);

  void Create(const std::string& topic, int partitions, const Admin::Config& config = {}) const;
  void Delete(const std::string& topic) const;
  void Grow(const std::string& topic, int partitions) const;
  // In place of all that it had.
  void Configure(const std::string& topic, const Admin::Config& config) const;
  // Deletes all that a topic holds, as its retention would.
  void Expire(const std::string& topic) const;
  void Grant(const std::string& user, const std::vector<KafkaRight>& rights) const {
    ChangeRights("--add", user, rights);
  }
  void Revoke(const std::string& user, const std::vector<KafkaRight>& rights) const {
    ChangeRights("--remove", user, rights);
  }
  // What `kafka-consumer-groups --describe` prints.
  [[nodiscard]] std::string DescribeGroup(const std::string& group) const;

 private:
  void ChangeRights(const std::string& change, const std::string& user,
                    const std::vector<KafkaRight>& rights) const;

  std::string brokers_;
  KafkaSettings settings_;
  Admin admin_;
};

}  // namespace accrete
