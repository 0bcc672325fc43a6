// Sends messages in order, and knows when they have arrived.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "services/kafka/settings.h"

namespace accrete {

enum class Encoding { kProtobuf, kJson };

// It serves one thread. After a Failure it must not be used again.
class Producer {
 public:
  using Headers = std::vector<std::pair<std::string, std::string>>;

  // Once `given_up` is true, waiting ends with a Failure.
  explicit Producer(
      const KafkaSettings& settings, std::function<bool()> given_up = [] { return false; });
  ~Producer();

  // Waits while the queue is full.
  void Send(const std::string& topic, std::string_view key, std::string value,
            const Headers& headers = {});
  // Returns once the brokers have all that was sent.
  void Flush();

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace accrete
