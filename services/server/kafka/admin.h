// What a server asks of the brokers beyond messages. Each call throws Failure.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "services/server/kafka/settings.h"

namespace accrete {

// Any thread may use it.
class Admin {
 public:
  using Config = std::map<std::string, std::string>;
  struct TopicShape {
    int32_t partitions = 0;
    size_t replicas = 0;
  };
  struct Member {
    std::string id;
    std::string client_id;
    std::string topic;
  };

  explicit Admin(const KafkaSettings& settings);
  ~Admin();

  [[nodiscard]] std::map<std::string, TopicShape> Topics() const;
  // Zero if it does not exist. The list of all cannot tell that from a missing right.
  [[nodiscard]] int32_t PartitionsOf(const std::string& topic) const;
  // By partition: the offset after all that can be read.
  [[nodiscard]] std::map<int32_t, int64_t> EndsOf(const std::string& topic,
                                                  const std::vector<int32_t>& partitions) const;
  [[nodiscard]] Config ConfigOf(const std::string& topic) const;
  // With the brokers' default replication. It is no error if another node has just done so.
  void Create(const std::string& topic, int32_t partitions, const Config& config) const;
  // By partition. A group that is rebalancing has none.
  [[nodiscard]] std::map<int32_t, Member> Assignments(const std::string& group) const;

 private:
  struct Client;
  std::unique_ptr<Client> client_;
};

}  // namespace accrete
