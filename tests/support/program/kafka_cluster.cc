#include "tests/support/program/kafka_cluster.h"

#include <arpa/inet.h>
#include <librdkafka/rdkafka.h>
#include <librdkafka/rdkafka_mock.h>
#include <librdkafka/rdkafkacpp.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <optional>
#include <stdexcept>

#include "tests/support/program/process.h"

namespace accrete {
namespace {

constexpr int kTimeout = 60'000;

void Require(bool worked, const std::string& what) {
  if (!worked) throw std::runtime_error("Kafka: " + what);
}

void Check(RdKafka::Error* result) {
  const std::unique_ptr<RdKafka::Error> error(result);
  Require(!error, error ? error->str() : "");
}

template <typename Client>
std::unique_ptr<Client> NewClient(std::map<std::string, std::string> settings) {
  const std::unique_ptr<RdKafka::Conf> conf(RdKafka::Conf::create(RdKafka::Conf::CONF_GLOBAL));
  settings.insert({{"log_level", "0"}, {"reconnect.backoff.max.ms", "200"}});
  std::string error;
  for (const auto& [name, value] : settings) conf->set(name, value, error);
  std::unique_ptr<Client> client(Client::create(conf.get(), error));
  Require(client != nullptr, error);
  return client;
}

void Send(RdKafka::Producer& producer, const std::string& topic, const TextLines& values) {
  for (std::string value : values) {
    Require(producer.produce(topic, RdKafka::Topic::PARTITION_UA, RdKafka::Producer::RK_MSG_COPY,
                             value.data(), value.size(), "demo", 4, 0,
                             nullptr) == RdKafka::ERR_NO_ERROR,
            "cannot produce");
  }
  Require(producer.flush(kTimeout) == RdKafka::ERR_NO_ERROR, "cannot flush");
}

// Nothing if no broker answers.
std::optional<int> PartitionCount(RdKafka::Handle& client, const std::string& topic, int timeout) {
  RdKafka::Metadata* found = nullptr;
  if (client.metadata(true, nullptr, &found, timeout) != RdKafka::ERR_NO_ERROR) return std::nullopt;
  const std::unique_ptr<RdKafka::Metadata> metadata(found);
  for (const RdKafka::TopicMetadata* known : *metadata->topics()) {
    if (known->topic() == topic) return static_cast<int>(known->partitions()->size());
  }
  return 0;
}

// Two ports that the system has just found free.
std::array<std::string, 2> FreePorts() {
  std::array<std::string, 2> ports;
  std::vector<int> sockets;
  for (std::string& port : ports) {
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    const int bound = sockets.emplace_back(socket(AF_INET, SOCK_STREAM, 0));
    Require(bind(bound, reinterpret_cast<sockaddr*>(&address), size) == 0 &&
                getsockname(bound, reinterpret_cast<sockaddr*>(&address), &size) == 0,
            "no port is free");
    port = std::to_string(ntohs(address.sin_port));
  }
  for (const int bound : sockets) close(bound);
  return ports;
}

class MockCluster final : public KafkaCluster {
 public:
  MockCluster()
      : owner_(NewClient<RdKafka::Producer>({})),
        cluster_(rd_kafka_mock_cluster_new(owner_->c_ptr(), 1), rd_kafka_mock_cluster_destroy) {
    brokers_ = rd_kafka_mock_cluster_bootstraps(cluster_.get());
  }

  void Stop() override { rd_kafka_mock_broker_set_down(cluster_.get(), 1); }
  void Start() override { rd_kafka_mock_broker_set_up(cluster_.get(), 1); }

 private:
  std::unique_ptr<RdKafka::Producer> owner_;
  std::unique_ptr<rd_kafka_mock_cluster_t, void (*)(rd_kafka_mock_cluster_t*)> cluster_;
};

class RealBroker final : public KafkaCluster {
 public:
  RealBroker() { brokers_ = "127.0.0.1:" + ports_[0]; }

  void Stop() override { process_.reset(); }
  void Start() override {
    process_.emplace(Words{SourcePath("tools/kafka/broker"), data_.path(), ports_[0], ports_[1]});
    const auto client = NewClient<RdKafka::Producer>({{"bootstrap.servers", brokers_}});
    const bool answers =
        Eventually([&] { return !process_->Running() || PartitionCount(*client, "", 500); });
    Require(answers && process_->Running(), "the broker does not start: " + process_->err());
  }

 private:
  ScratchDirectory data_;
  std::array<std::string, 2> ports_ = FreePorts();
  std::optional<Child> process_;
};

KafkaRecord RecordOf(RdKafka::Message& message) {
  KafkaRecord record{message.key() != nullptr ? *message.key() : ""};
  if (message.len() > 0)
    record.value.assign(static_cast<const char*>(message.payload()), message.len());
  if (message.headers() == nullptr) return record;
  for (const RdKafka::Headers::Header& header : message.headers()->get_all()) {
    record.headers[header.key()].assign(static_cast<const char*>(header.value()),
                                        header.value_size());
  }
  return record;
}

}  // namespace

std::unique_ptr<KafkaCluster> KafkaCluster::Mock() { return std::make_unique<MockCluster>(); }

std::unique_ptr<KafkaCluster> KafkaCluster::Real() {
  if (FetchedTool("ACCRETE_KAFKA_LIBRARIES").empty()) return nullptr;
  auto broker = std::make_unique<RealBroker>();
  broker->Start();
  return broker;
}

void KafkaCluster::Produce(const std::string& topic, const TextLines& values) const {
  Send(*NewClient<RdKafka::Producer>({{"bootstrap.servers", brokers_},
                                      {"enable.idempotence", "true"},
                                      {"partitioner", "murmur2_random"}}),
       topic, values);
}

void KafkaCluster::ProduceInTransaction(const std::string& topic, const TextLines& values,
                                        bool commit) const {
  const auto producer = NewClient<RdKafka::Producer>({{"bootstrap.servers", brokers_},
                                                      {"transactional.id", "test"},
                                                      {"partitioner", "murmur2_random"}});
  Check(producer->init_transactions(kTimeout));
  Check(producer->begin_transaction());
  Send(*producer, topic, values);
  Check(commit ? producer->commit_transaction(kTimeout) : producer->abort_transaction(kTimeout));
}

void KafkaCluster::Expire(const std::string& topic) const {
  const auto client = NewClient<RdKafka::Producer>({{"bootstrap.servers", brokers_}});
  rd_kafka_topic_partition_list_t* ends = rd_kafka_topic_partition_list_new(1);
  for (int partition = PartitionCount(*client, topic, kTimeout).value(); partition-- > 0;) {
    rd_kafka_topic_partition_list_add(ends, topic.c_str(), partition)->offset = RD_KAFKA_OFFSET_END;
  }
  rd_kafka_DeleteRecords_t* deletion = rd_kafka_DeleteRecords_new(ends);
  rd_kafka_queue_t* queue = rd_kafka_queue_new(client->c_ptr());
  rd_kafka_DeleteRecords(client->c_ptr(), &deletion, 1, nullptr, queue);
  rd_kafka_event_t* result = rd_kafka_queue_poll(queue, kTimeout);
  const bool deleted =
      result != nullptr && rd_kafka_event_error(result) == RD_KAFKA_RESP_ERR_NO_ERROR;
  rd_kafka_event_destroy(result);
  rd_kafka_queue_destroy(queue);
  rd_kafka_DeleteRecords_destroy(deletion);
  rd_kafka_topic_partition_list_destroy(ends);
  Require(deleted, "cannot delete records");
}

std::vector<KafkaRecord> KafkaCluster::Consume(const std::string& topic) const {
  const auto consumer = NewClient<RdKafka::KafkaConsumer>({{"bootstrap.servers", brokers_},
                                                           {"group.id", "test"},
                                                           {"enable.auto.commit", "false"},
                                                           {"enable.partition.eof", "true"},
                                                           {"fetch.wait.max.ms", "10"}});
  std::vector<KafkaRecord> records;
  for (int partition = PartitionCount(*consumer, topic, kTimeout).value(); partition-- > 0;) {
    const std::unique_ptr<RdKafka::TopicPartition> start(
        RdKafka::TopicPartition::create(topic, partition, 0));
    consumer->assign({start.get()});
    while (true) {
      const std::unique_ptr<RdKafka::Message> message(consumer->consume(kTimeout));
      if (message->err() == RdKafka::ERR__PARTITION_EOF) break;
      Require(message->err() != RdKafka::ERR__TIMED_OUT, "cannot consume");
      if (message->err() == RdKafka::ERR_NO_ERROR) records.push_back(RecordOf(*message));
    }
  }
  consumer->close();
  return records;
}

}  // namespace accrete
