#include "tests/support/program/kafka_cluster.h"

#include <arpa/inet.h>
#include <librdkafka/rdkafka.h>
#include <librdkafka/rdkafka_mock.h>
#include <librdkafka/rdkafkacpp.h>
#include <sys/socket.h>
#include <unistd.h>

#include <optional>
#include <stdexcept>

#include <fmt/core.h>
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

// The system has just found them free.
Words FreePorts(size_t count) {
  Words ports(count);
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

  void Stop(size_t /*broker*/) override { rd_kafka_mock_broker_set_down(cluster_.get(), 1); }
  void Start(size_t /*broker*/) override { rd_kafka_mock_broker_set_up(cluster_.get(), 1); }

 private:
  std::unique_ptr<RdKafka::Producer> owner_;
  std::unique_ptr<rd_kafka_mock_cluster_t, void (*)(rd_kafka_mock_cluster_t*)> cluster_;
};

class RealBrokers final : public KafkaCluster {
 public:
  // `secure` is the folder of the certificate, or empty for one broker that is open to all.
  explicit RealBrokers(const std::filesystem::path& secure)
      : processes_(secure.empty() ? 1 : 3), ports_(FreePorts(3 * processes_.size())) {
    for (size_t broker = 0; broker < processes_.size(); ++broker) {
      brokers_ += (broker > 0 ? "," : "") + Address(broker, kOpen);
      secure_brokers_ += (broker > 0 ? "," : "") + Address(broker, kSecure);
      commands_.push_back({SourcePath("tools/kafka/broker"), data_.path() / std::to_string(broker),
                           Port(broker, kOpen), Port(broker, kController)});
      if (!secure.empty()) commands_.back() = commands_.back() + AsDeployed(broker, secure);
      processes_[broker].emplace(commands_.back());
    }
    for (size_t broker = 0; broker < processes_.size(); ++broker) AwaitAnswer(broker);
  }

  void Stop(size_t broker) override { processes_.at(broker).reset(); }
  void Start(size_t broker) override {
    processes_.at(broker).emplace(commands_[broker]);
    AwaitAnswer(broker);
  }

 private:
  enum Listener : size_t { kOpen, kController, kSecure };

  [[nodiscard]] std::string Port(size_t broker, Listener listener) const {
    return ports_[3 * broker + listener];
  }
  [[nodiscard]] std::string Address(size_t broker, Listener listener) const {
    return "127.0.0.1:" + Port(broker, listener);
  }

  // The tests and the brokers themselves come by the open port, with every right.
  [[nodiscard]] Words AsDeployed(size_t broker, const std::filesystem::path& folder) const {
    const std::string key =
        WriteFile(data_.path() / "server.pem",
                  ReadFile(folder / "server.key") + ReadFile(folder / "server.pem"));
    const std::string clients = fmt::format("PLAINTEXT://{},SASL_SSL://{}", Address(broker, kOpen),
                                            Address(broker, kSecure));
    const std::string login =
        "listener.name.sasl_ssl.{}.sasl.jaas.config=org.apache.kafka.common.security.{} required "
        "{};";
    const TextLines properties = {
        fmt::format("node.id={}", broker + 1),
        fmt::format("controller.quorum.voters=1@{},2@{},3@{}", Address(0, kController),
                    Address(1, kController), Address(2, kController)),
        fmt::format("listeners={},CONTROLLER://{}", clients, Address(broker, kController)),
        "advertised.listeners=" + clients,
        "listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL",
        "ssl.keystore.type=PEM",
        "ssl.keystore.location=" + key,
        "sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-512",
        fmt::format(fmt::runtime(login), "plain", "plain.PlainLoginModule",
                    fmt::format(R"(user_lone="{0}" user_node="{0}")", kPassword)),
        fmt::format(fmt::runtime(login), "scram-sha-512", "scram.ScramLoginModule", ""),
        "authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer",
        "super.users=User:ANONYMOUS",
        "auto.create.topics.enable=false",
        "default.replication.factor=3",
        "min.insync.replicas=2",
        "offsets.topic.replication.factor=3",
        "transaction.state.log.replication.factor=3",
        "transaction.state.log.min.isr=2",
        "broker.session.timeout.ms=4000",
        "broker.heartbeat.interval.ms=500"};
    return {WriteLines(data_.path() / fmt::format("{}.properties", broker), properties),
            "--add-scram", fmt::format("SCRAM-SHA-512=[name=lone,password={}]", kPassword)};
  }

  void AwaitAnswer(size_t broker) {
    Child& process = processes_[broker].value();
    const auto client =
        NewClient<RdKafka::Producer>({{"bootstrap.servers", Address(broker, kOpen)}});
    const bool answers =
        Eventually([&] { return !process.Running() || PartitionCount(*client, "", 500); });
    Require(answers && process.Running(), "the broker does not start: " + process.err());
  }

  ScratchDirectory data_;
  std::vector<std::optional<Child>> processes_;
  Words ports_;
  std::vector<Words> commands_;
};

KafkaRecord RecordOf(RdKafka::Message& message) {
  KafkaRecord record{message.key() != nullptr ? *message.key() : ""};
  record.tombstone = message.payload() == nullptr;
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

std::unique_ptr<KafkaCluster> KafkaCluster::Real() { return Deployed({}); }

std::unique_ptr<KafkaCluster> KafkaCluster::Deployed(const std::filesystem::path& folder) {
  if (FetchedTool("ACCRETE_KAFKA_LIBRARIES").empty()) return nullptr;
  return std::make_unique<RealBrokers>(folder);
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

void KafkaCluster::ProduceTo(const std::string& topic, int32_t partition,
                             const std::vector<KafkaRecord>& records) const {
  const auto producer = NewClient<RdKafka::Producer>(
      {{"bootstrap.servers", brokers_}, {"enable.idempotence", "true"}});
  for (KafkaRecord record : records) {
    RdKafka::Headers* headers = RdKafka::Headers::create();
    for (const auto& [name, value] : record.headers) headers->add(name, value);
    Require(producer->produce(topic, partition, RdKafka::Producer::RK_MSG_COPY,
                              record.tombstone ? nullptr : record.value.data(), record.value.size(),
                              record.key.data(), record.key.size(), 0, headers,
                              nullptr) == RdKafka::ERR_NO_ERROR,
            "cannot produce");
  }
  Require(producer->flush(kTimeout) == RdKafka::ERR_NO_ERROR, "cannot flush");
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
