#include "services/server/kafka/producer.h"

#include <fmt/core.h>
#include <librdkafka/rdkafkacpp.h>

#include <chrono>

#include "ledger/base/error.h"

namespace accrete {
namespace {

constexpr int kDeliveryPollMilliseconds = 100;

std::string Describe(const std::string& topic, RdKafka::ErrorCode error) {
  return fmt::format("cannot send to topic {}: {}; {}", topic, RdKafka::err2str(error),
                     error == RdKafka::ERR_MSG_SIZE_TOO_LARGE
                         ? "raise the topic's max.message.bytes, and message.max.bytes here"
                         : "check the brokers and the topic");
}

}  // namespace

Encoding EncodingNamed(const std::string& name) {
  if (name == "json") return Encoding::kJson;
  if (name == "protobuf") return Encoding::kProtobuf;
  throw BadInput("the encoding " + name + " is unknown; use protobuf or json");
}

class Producer::Impl final : public RdKafka::DeliveryReportCb {
 public:
  void dr_cb(RdKafka::Message& message) override {
    if (message.err() != RdKafka::ERR_NO_ERROR && failure.empty()) {
      failure = Describe(message.topic_name(), message.err());
    }
    next_offset = message.offset() + 1;
  }

  // `step` is given a moment, and is resumed for as long as it may yet succeed.
  void Complete(const std::function<RdKafka::Error*(int milliseconds)>& step) const {
    const auto limit = std::chrono::steady_clock::now() + std::chrono::minutes(1);
    while (const std::unique_ptr<RdKafka::Error> error{step(1000)}) {
      if (!error->is_retriable() || std::chrono::steady_clock::now() > limit)
        throw Failure(error->str());
      RequireSound();
    }
  }

  void RequireSound() const {
    if (!failure.empty()) throw Failure(failure);
    if (given_up()) throw Failure("the service is stopping");
  }

  std::function<bool()> given_up;
  std::string failure;
  int64_t next_offset = 0;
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

void Producer::Send(const std::string& topic, std::string_view key,
                    std::optional<std::string> value, const MessageHeaders& headers) {
  Produce(topic, RdKafka::Topic::PARTITION_UA, key, value ? &*value : nullptr, headers);
}

void Producer::Fence() {
  impl_->Complete([&](int wait) { return impl_->producer->init_transactions(wait); });
}

int64_t Producer::Transact(const Partition& partition, std::span<std::string> values,
                           int64_t least) {
  impl_->Complete([&](int) { return impl_->producer->begin_transaction(); });
  impl_->next_offset = 0;
  for (std::string& value : values) Produce(partition.first, partition.second, "", &value, {});
  Flush();
  if (impl_->next_offset <= 0) throw Failure("the broker did not say where it put a message");
  if (const int64_t first = impl_->next_offset - std::ssize(values); first < least) {
    const std::unique_ptr<RdKafka::Error> ignored(impl_->producer->abort_transaction(1000));
    throw OffsetWentBack(fmt::format("a write was given offset {} after {}", first, least - 1));
  }
  impl_->Complete([&](int wait) { return impl_->producer->commit_transaction(wait); });
  return impl_->next_offset;
}

void Producer::Produce(const std::string& topic, int32_t partition, std::string_view key,
                       std::string* value, const MessageHeaders& headers) {
  while (true) {
    std::unique_ptr<RdKafka::Headers> attached(RdKafka::Headers::create());
    for (const auto& [name, text] : headers)
      attached->add(name, text ? text->data() : nullptr, text ? text->size() : 0);
    const RdKafka::ErrorCode error = impl_->producer->produce(
        topic, partition, RdKafka::Producer::RK_MSG_COPY,
        value != nullptr ? value->data() : nullptr, value != nullptr ? value->size() : 0,
        key.empty() ? nullptr : key.data(), key.size(), 0, attached.get(), nullptr);
    if (error == RdKafka::ERR_NO_ERROR) {
      // The library has taken the headers over.
      static_cast<void>(attached.release());
      return;
    }
    impl_->producer->poll(kDeliveryPollMilliseconds);
    impl_->RequireSound();
    if (error != RdKafka::ERR__QUEUE_FULL) throw Failure(Describe(topic, error));
  }
}

void Producer::Flush() {
  while (impl_->producer->flush(kDeliveryPollMilliseconds) != RdKafka::ERR_NO_ERROR)
    impl_->RequireSound();
  if (!impl_->failure.empty()) throw Failure(impl_->failure);
}

}  // namespace accrete
