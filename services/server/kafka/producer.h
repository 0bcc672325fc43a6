// Sends messages in order, and knows when they have arrived.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "ledger/log/positions.h"
#include "services/server/kafka/settings.h"

namespace accrete {

enum class Encoding { kProtobuf, kJson };
// Throws BadInput.
Encoding EncodingNamed(const std::string& name);

class OffsetWentBack : public Failure {
 public:
  using Failure::Failure;
};

// It serves one thread. After a Failure it must not be used again.
class Producer {
 public:
  // Once `given_up` is true, waiting ends with a Failure.
  explicit Producer(
      const KafkaSettings& settings, std::function<bool()> given_up = [] { return false; });
  ~Producer();

  // Waits while the queue is full.
  void Send(const std::string& topic, std::string_view key, std::optional<std::string> value,
            const MessageHeaders& headers = {});
  // Returns once the brokers have all that was sent.
  void Flush();

  // These two need a transactional.id. The first stops every earlier producer of that id for good.
  void Fence();
  // Sends all of the values or none. Returns the offset after the last. Throws OffsetWentBack if
  // the first would lie before `least`.
  int64_t Transact(const Partition& partition, std::span<std::string> values, int64_t least);

 private:
  // No `value` makes a tombstone.
  void Produce(const std::string& topic, int32_t partition, std::string_view key,
               std::string* value, const MessageHeaders& headers);

  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace accrete
