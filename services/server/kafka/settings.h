// librdkafka's configuration: safe values first, then whatever the user passes through.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace RdKafka {  // NOLINT(readability-identifier-naming): librdkafka's own.
class Conf;
class KafkaConsumer;
class RebalanceCb;
}  // namespace RdKafka

namespace accrete {

struct Setting;

class KafkaSettings {
 public:
  enum class Role { kConsumer, kProducer };

  KafkaSettings() = default;
  // `file` has a NAME=VALUE on each line, and may be empty. `options` override it. A setting that
  // could lose or double an event is refused. Throws BadInput.
  KafkaSettings(const std::string& brokers, const std::string& file,
                const std::vector<std::string>& options);

  // With one more, over the user's own, or only where the user has given none.
  [[nodiscard]] KafkaSettings With(const std::string& name, const std::string& value) const;
  [[nodiscard]] KafkaSettings ByDefault(const std::string& name, const std::string& value) const;

  [[nodiscard]] std::unique_ptr<RdKafka::Conf> For(Role role) const;
  // With `rebalancing` it is to be a member of its group, and leaves that when it ends.
  [[nodiscard]] std::shared_ptr<RdKafka::KafkaConsumer> NewConsumer(
      RdKafka::RebalanceCb* rebalancing = nullptr) const;

 private:
  void Set(const Setting& setting);

  std::map<std::string, std::string> values_;
};

}  // namespace accrete
