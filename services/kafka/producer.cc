#include "services/kafka/producer.h"

#include <fmt/core.h>
#include <librdkafka/rdkafkacpp.h>

#include "ledger/error.h"

namespace accrete {
namespace {

constexpr int kPollMilliseconds = 100;

std::string Describe(const std::string& topic, RdKafka::ErrorCode error) {
  return fmt::format("cannot send to topic {}: {}; {}", topic, RdKafka::err2str(error),
                     error == RdKafka::ERR_MSG_SIZE_TOO_LARGE
                         ? "raise message.max.bytes, here and on the topic"
                         : "check the brokers and the topic");
}

}  // namespace

class Producer::Impl final : public RdKafka::DeliveryReportCb {
 public:
  void dr_cb(RdKafka::Message& message) override {
    if (message.err() != RdKafka::ERR_NO_ERROR && failure.empty()) {
      failure = Describe(message.topic_name(), message.err());
    }
  }

  void RequireSound() const {
    if (!failure.empty()) throw Failure(failure);
    if (given_up()) throw Failure("the service is stopping");
  }

  std::function<bool()> given_up;
  std::string failure;
  std::unique_ptr<RdKafka::Producer> producer;
};

Producer::Producer(const KafkaSettings& settings, std::function<bool()> given_up)
    : impl_(std::make_unique<Impl>()) {
  impl_->given_up = std::move(given_up);
  const std::unique_ptr<RdKafka::Conf> conf = settings.For(KafkaSettings::Role::kProducer);
  std::string error;
  conf->set("dr_cb", impl_.get(), error);
  impl_->producer.reset(RdKafka::Producer::create(conf.get(), error));
  if (!impl_->producer) throw BadInput("the Kafka settings do not work together: " + error);
}

Producer::~Producer() {
  impl_->producer->purge(RdKafka::Producer::PURGE_QUEUE | RdKafka::Producer::PURGE_INFLIGHT);
  impl_->producer->poll(0);
}

void Producer::Send(const std::string& topic, std::string_view key, std::string value,
                    const Headers& headers) {
  while (true) {
    std::unique_ptr<RdKafka::Headers> attached(RdKafka::Headers::create());
    for (const auto& [name, text] : headers) attached->add(name, text);
    const RdKafka::ErrorCode error = impl_->producer->produce(
        topic, RdKafka::Topic::PARTITION_UA, RdKafka::Producer::RK_MSG_COPY, value.data(),
        value.size(), key.empty() ? nullptr : key.data(), key.size(), 0, attached.get(), nullptr);
    if (error == RdKafka::ERR_NO_ERROR) {
      // The library has taken the headers over.
      static_cast<void>(attached.release());
      return;
    }
    impl_->producer->poll(kPollMilliseconds);
    impl_->RequireSound();
    if (error != RdKafka::ERR__QUEUE_FULL) throw Failure(Describe(topic, error));
  }
}

void Producer::Flush() {
  while (impl_->producer->flush(kPollMilliseconds) != RdKafka::ERR_NO_ERROR) impl_->RequireSound();
  if (!impl_->failure.empty()) throw Failure(impl_->failure);
}

}  // namespace accrete
