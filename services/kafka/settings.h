// librdkafka's configuration: safe values first, then whatever the user passes through.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace RdKafka {  // NOLINT(readability-identifier-naming): librdkafka's own.
class Conf;
}  // namespace RdKafka

namespace accrete {

class KafkaSettings {
 public:
  enum class Role { kConsumer, kProducer };

  KafkaSettings() = default;
  // `file` has a NAME=VALUE on each line, and may be empty. `options` override it. A setting that
  // could lose or double an event is refused. Throws BadInput.
  KafkaSettings(const std::string& brokers, const std::string& file,
                const std::vector<std::string>& options);

  [[nodiscard]] std::unique_ptr<RdKafka::Conf> For(Role role) const;

 private:
  void Set(const std::string& setting, const std::string& place);

  std::map<std::string, std::string> values_;
};

}  // namespace accrete
