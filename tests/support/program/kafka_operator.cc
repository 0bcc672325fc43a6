#include "tests/support/program/kafka_operator.h"

#include <librdkafka/rdkafka.h>
#include <librdkafka/rdkafkacpp.h>

#include <algorithm>
#include <functional>
#include <stdexcept>

#include "ledger/base/error.h"
#include "tests/support/eventually.h"
#include "tests/support/program/process.h"

namespace accrete {
namespace {

void Request(const KafkaSettings& settings,
             const std::function<void(rd_kafka_t*, rd_kafka_queue_t*)>& send) {
  std::string error;
  const std::unique_ptr<RdKafka::Producer> client(
      RdKafka::Producer::create(settings.With("enable.idempotence", "false")
                                    .With("enable.gapless.guarantee", "false")
                                    .For(KafkaSettings::Role::kProducer)
                                    .get(),
                                error));
  rd_kafka_queue_t* queue = rd_kafka_queue_new(client->c_ptr());
  send(client->c_ptr(), queue);
  rd_kafka_event_t* result = rd_kafka_queue_poll(queue, -1);
  if (rd_kafka_event_error(result) != RD_KAFKA_RESP_ERR_NO_ERROR)
    error = rd_kafka_event_error_string(result);
  rd_kafka_event_destroy(result);
  rd_kafka_queue_destroy(queue);
  if (!error.empty()) throw std::runtime_error("Kafka: " + error);
}

void AwaitEffect(const std::string& topic, const std::function<bool()>& effect) {
  const bool came = Eventually([&] {
    try {
      return effect();
    } catch (const Failure&) {
      return false;
    }
  });
  if (!came) throw std::runtime_error("Kafka: topic " + topic + " did not change");
}

// librdkafka 2.0 cannot grant a transactional id.
Words KafkaTool(const std::string& name, const std::string& brokers) {
  return {"java",
          "-XX:TieredStopAtLevel=1",
          "-XX:+UseSerialGC",
          "-Dorg.slf4j.simpleLogger.defaultLogLevel=error",
          "-cp",
          FetchedTool("ACCRETE_KAFKA_LIBRARIES") + "/*",
          "org.apache.kafka.tools." + name,
          "--bootstrap-server",
          brokers};
}

std::string OutputOfTool(const Words& words) {
  const Result result = Child(words).Wait();
  if (result.status != 0) throw std::runtime_error("Kafka: " + result.out + result.err);
  return result.out;
}

}  // namespace

KafkaOperator::KafkaOperator(const KafkaCluster& cluster)
    : brokers_(cluster.brokers()), settings_(brokers_, "", {"log_level=0"}), admin_(settings_) {}

void KafkaOperator::Create(const std::string& topic, int partitions,
                           const Admin::Config& config) const {
  AwaitEffect(topic, [&] {
    admin_.Create(topic, partitions, config);
    return admin_.Topics().contains(topic);
  });
}

void KafkaOperator::Delete(const std::string& topic) const {
  Request(settings_, [&](rd_kafka_t* client, rd_kafka_queue_t* queue) {
    rd_kafka_DeleteTopic_t* deletion = rd_kafka_DeleteTopic_new(topic.c_str());
    rd_kafka_DeleteTopics(client, &deletion, 1, nullptr, queue);
    rd_kafka_DeleteTopic_destroy(deletion);
  });
  AwaitEffect(topic, [&] { return !admin_.Topics().contains(topic); });
}

void KafkaOperator::Grow(const std::string& topic, int partitions) const {
  Request(settings_, [&](rd_kafka_t* client, rd_kafka_queue_t* queue) {
    rd_kafka_NewPartitions_t* growth =
        rd_kafka_NewPartitions_new(topic.c_str(), static_cast<size_t>(partitions), nullptr, 0);
    rd_kafka_CreatePartitions(client, &growth, 1, nullptr, queue);
    rd_kafka_NewPartitions_destroy(growth);
  });
  AwaitEffect(topic, [&] { return admin_.PartitionsOf(topic) == partitions; });
}

void KafkaOperator::Configure(const std::string& topic, const Admin::Config& config) const {
  Request(settings_, [&](rd_kafka_t* client, rd_kafka_queue_t* queue) {
    rd_kafka_ConfigResource_t* resource =
        rd_kafka_ConfigResource_new(RD_KAFKA_RESOURCE_TOPIC, topic.c_str());
    for (const auto& [name, value] : config)
      rd_kafka_ConfigResource_set_config(resource, name.c_str(), value.c_str());
    rd_kafka_AlterConfigs(client, &resource, 1, nullptr, queue);
    rd_kafka_ConfigResource_destroy(resource);
  });
  AwaitEffect(topic, [&] { return std::ranges::includes(admin_.ConfigOf(topic), config); });
}

void KafkaOperator::Expire(const std::string& topic) const {
  rd_kafka_topic_partition_list_t* ends = rd_kafka_topic_partition_list_new(1);
  for (int partition = admin_.PartitionsOf(topic); partition-- > 0;)
    rd_kafka_topic_partition_list_add(ends, topic.c_str(), partition)->offset = RD_KAFKA_OFFSET_END;
  Request(settings_, [&](rd_kafka_t* client, rd_kafka_queue_t* queue) {
    rd_kafka_DeleteRecords_t* deletion = rd_kafka_DeleteRecords_new(ends);
    rd_kafka_DeleteRecords(client, &deletion, 1, nullptr, queue);
    rd_kafka_DeleteRecords_destroy(deletion);
  });
  rd_kafka_topic_partition_list_destroy(ends);
}

void KafkaOperator::ChangeRights(const std::string& change, const std::string& user,
                                 const std::vector<KafkaRight>& rights) const {
  // A run gives one operation on any number of resources.
  std::map<Words, Words> runs;
  for (const auto& [resource, name, operation] : rights) {
    const bool prefix = name.ends_with('*');
    Words& resources = runs[{"--operation", operation, "--resource-pattern-type",
                             prefix ? "prefixed" : "literal"}];
    resources = resources + Words{"--" + resource, name.substr(0, name.size() - (prefix ? 1 : 0))};
  }
  for (const auto& [operation, resources] : runs) {
    OutputOfTool(KafkaTool("AclCommand", brokers_) +
                 Words{change, "--force", "--allow-principal", "User:" + user} + operation +
                 resources);
  }
}

std::string KafkaOperator::DescribeGroup(const std::string& group) const {
  return OutputOfTool(KafkaTool("consumer.group.ConsumerGroupCommand", brokers_) +
                      Words{"--describe", "--group", group});
}

}  // namespace accrete
