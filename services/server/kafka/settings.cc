#include "services/server/kafka/settings.h"

#include <fmt/core.h>
#include <librdkafka/rdkafkacpp.h>

#include <algorithm>
#include <array>
#include <mutex>

#include "ledger/base/error.h"
#include "services/server/runtime/log.h"
#include "services/server/runtime/system.h"

namespace accrete {
namespace {

struct Preset {
  KafkaSettings::Role role;
  const char* name;
  const char* value;
  // Whether "exactly once, in order" rests on it.
  bool fixed;
};

constexpr std::array kPresets = {
    // Offsets live in the store. Those of the group are only for Kafka's tools.
    Preset{KafkaSettings::Role::kConsumer, "enable.auto.commit", "false", true},
    Preset{KafkaSettings::Role::kConsumer, "enable.auto.offset.store", "false", true},
    Preset{KafkaSettings::Role::kConsumer, "group.id", "accrete", false},
    // The default skips an expired offset in silence.
    Preset{KafkaSettings::Role::kConsumer, "auto.offset.reset", "error", true},
    Preset{KafkaSettings::Role::kConsumer, "isolation.level", "read_committed", true},
    Preset{KafkaSettings::Role::kConsumer, "check.crcs", "true", true},
    Preset{KafkaSettings::Role::kConsumer, "enable.partition.eof", "true", true},
    Preset{KafkaSettings::Role::kConsumer, "fetch.wait.max.ms", "100", false},
    // A full queue stops fetching for a second, so it must hold more than a second's work.
    Preset{KafkaSettings::Role::kConsumer, "queued.min.messages", "1000000", false},
    Preset{KafkaSettings::Role::kConsumer, "queued.max.messages.kbytes", "65536", false},
    // A topic that comes back would otherwise be found after five minutes.
    Preset{KafkaSettings::Role::kConsumer, "topic.metadata.refresh.interval.ms", "10000", false},
    Preset{KafkaSettings::Role::kProducer, "enable.idempotence", "true", true},
    Preset{KafkaSettings::Role::kProducer, "enable.gapless.guarantee", "true", true},
    // Java's, so that a book goes to the same partition whoever sends it.
    Preset{KafkaSettings::Role::kProducer, "partitioner", "murmur2_random", false},
    Preset{KafkaSettings::Role::kProducer, "message.timeout.ms", "30000", false},
    Preset{KafkaSettings::Role::kProducer, "queue.buffering.max.kbytes", "65536", false},
    // A topic's max.message.bytes limits a whole batch, and one that is refused is not split.
    Preset{KafkaSettings::Role::kProducer, "batch.size", "100000", false},
};

// Before this, the library's SCRAM sends a nonce that Kafka 4 refuses.
constexpr int kFirstWithSoundScram = 0x020601ff;

class EventLogger final : public RdKafka::EventCb {
  void event_cb(RdKafka::Event& event) override {
    // Each role is given all of the user's settings, and warns of those meant for the other.
    if (event.type() == RdKafka::Event::EVENT_LOG && event.fac() == "CONFWARN") return;
    const std::string detail = event.str();
    LogLine(Level::kWarning, "kafka", {{"detail", detail}});
    if (RdKafka::version() >= kFirstWithSoundScram || detail.find("SCRAM") == std::string::npos)
      return;
    std::call_once(hinted_, [] {
      LogLine(Level::kError,
              "a SCRAM login to Kafka 4 needs librdkafka 2.6.1 or later, even with the right "
              "password; use PLAIN over TLS or a client certificate, or run on Debian 13",
              {{"librdkafka", RdKafka::version_str()}});
    });
  }

  std::once_flag hinted_;
};

std::unique_ptr<RdKafka::Conf> NewConf() {
  return std::unique_ptr<RdKafka::Conf>(RdKafka::Conf::create(RdKafka::Conf::CONF_GLOBAL));
}

}  // namespace

KafkaSettings::KafkaSettings(const std::string& brokers, const std::string& file,
                             const std::vector<std::string>& options) {
  for (const Setting& setting : file.empty() ? std::vector<Setting>() : ReadSettings(file))
    Set(setting);
  for (const std::string& option : options) Set(Setting::From(option, "--kafka-option"));
  if (!brokers.empty()) values_["bootstrap.servers"] = brokers;
  if (!values_.contains("bootstrap.servers")) {
    throw BadInput("no Kafka broker is named; give --kafka-brokers");
  }
}

// A value may be a secret, so no error of ours repeats it.
void KafkaSettings::Set(const Setting& setting) {
  const auto& [name, value, place] = setting;
  for (const Preset& preset : kPresets) {
    const bool named = name == preset.name || name == std::string("topic.") + preset.name;
    if (preset.fixed && named && value != preset.value) {
      throw BadInput(
          fmt::format("{}: {} must stay {}, or events could be lost or doubled; remove it", place,
                      name, preset.value));
    }
  }
  std::string error;
  if (NewConf()->set(name, value, error) != RdKafka::Conf::CONF_OK) {
    throw BadInput(fmt::format("{}: {}; see librdkafka's list of settings", place, error));
  }
  values_[name] = value;
}

KafkaSettings KafkaSettings::With(const std::string& name, const std::string& value) const {
  KafkaSettings settings = *this;
  settings.values_[name] = value;
  return settings;
}

KafkaSettings KafkaSettings::ByDefault(const std::string& name, const std::string& value) const {
  return values_.contains(name) ? *this : With(name, value);
}

std::shared_ptr<RdKafka::KafkaConsumer> KafkaSettings::NewConsumer(
    RdKafka::RebalanceCb* rebalancing) const {
  const std::unique_ptr<RdKafka::Conf> conf = For(KafkaSettings::Role::kConsumer);
  std::string error;
  if (rebalancing != nullptr) conf->set("rebalance_cb", rebalancing, error);
  RdKafka::KafkaConsumer* consumer = RdKafka::KafkaConsumer::create(conf.get(), error);
  if (consumer == nullptr) throw BadInput("the Kafka settings do not work together: " + error);
  // Closing waits for any offsets that are being committed, even while the brokers are away.
  return {consumer, [rebalancing](RdKafka::KafkaConsumer* ended) {
            if (rebalancing != nullptr) ended->close();
            delete ended;
          }};
}

std::unique_ptr<RdKafka::Conf> KafkaSettings::For(Role role) const {
  static EventLogger logger;
  std::unique_ptr<RdKafka::Conf> conf = NewConf();
  const auto set = [&](const std::string& name, const auto& value) {
    std::string error;
    if (conf->set(name, value, error) != RdKafka::Conf::CONF_OK) throw BadInput("Kafka: " + error);
  };
  set("client.id", std::string("accrete"));
  set("event_cb", static_cast<RdKafka::EventCb*>(&logger));
  for (const Preset& preset : kPresets) {
    if (preset.role == role) set(preset.name, std::string(preset.value));
  }
  for (const auto& [name, value] : values_) set(name, value);
  return conf;
}

}  // namespace accrete
