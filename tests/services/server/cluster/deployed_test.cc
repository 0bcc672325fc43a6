// As it is deployed: three brokers with replication, TLS with a login, and just the rights that
// docs/kafka.md lists.
#include <librdkafka/rdkafkacpp.h>

#include <regex>

#include "tests/support/program/certificates.h"
#include "tests/support/program/load_fixture.h"

namespace accrete {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

// `kind` is "Lone" or "Cluster".
std::vector<KafkaRight> DocumentedRights(const std::string& kind) {
  const std::regex row(
      R"(\| (\w+) \| `--(topic|group|transactional-id) ([^`]+)`[^|]*\| ([A-Za-z, ]+) \|.*)");
  std::vector<KafkaRight> rights;
  for (const std::string& line : Split(ReadFile(SourcePath("docs/kafka.md")))) {
    std::smatch cells;
    if (!std::regex_match(line, cells, row) || (cells[1] != "Both" && cells[1] != kind)) continue;
    for (const std::string& operation :
         Split(std::regex_replace(cells[4].str(), std::regex(" "), ""), ','))
      rights.push_back(
          {cells[2], std::regex_replace(cells[3].str(), std::regex("ledger"), "test"), operation});
  }
  return rights;
}

class Deployed : public UnderLoad {
 protected:
  std::unique_ptr<KafkaCluster> NewBroker() override {
    Certify(scratch.path(), "server", "broker", "");
    return KafkaCluster::Deployed(scratch.path());
  }
  void SetUp() override {
    UnderLoad::SetUp();
    if (!broker) return;
    kafka.emplace(*broker);
    for (const char* topic : {"accrete.entries", "accrete.dead-letters"}) CreateTopic(topic, 1);
  }

  [[nodiscard]] Words Login() const override { return LoginOf("node", "PLAIN"); }
  [[nodiscard]] Words LoginOf(const std::string& user, const std::string& mechanism) const {
    const TextLines settings = {"security.protocol=sasl_ssl",
                                "ssl.ca.location=" + Path("server.pem"),
                                "sasl.mechanisms=" + mechanism, "sasl.username=" + user,
                                std::string("sasl.password=") + KafkaCluster::kPassword};
    const std::string path = Path(user + mechanism);
    return {"--kafka-brokers", broker->secure_brokers(), "--kafka-config",
            std::filesystem::exists(path) ? path : WriteLines(path, settings)};
  }

  [[nodiscard]] bool ShowsNoLag(const std::string& group, const std::string& offset) const {
    return Eventually([&] {
      return testing::Value(kafka->DescribeGroup(group),
                            ContainsRegex("policies +[0-9]+ +" + offset + " +" + offset + " +0 "));
    });
  }

  // Each moves partitions to another node, or leaders to another broker.
  void Fail(int kind, Dice& dice) {
    const std::string name = dice.Pick(Words{"a", "b", "c"});
    const auto lost_broker = static_cast<size_t>(dice.Between(0, 2));
    const bool with_broker = kind >= 4;
    if (with_broker) broker->Stop(lost_broker);
    if (kind == 1) {
      nodes.at(name).Signal(SIGSTOP);
    } else if (kind == 2) {
      Stop(name);
    } else {
      nodes.erase(name);
      if (kind == 3) std::filesystem::remove_all(Path(name));
    }
    constexpr std::array kWhat = {"killed", "paused", "stopped", "lost with its disk",
                                  "killed with a broker"};
    std::cout << "Node " << name << " was " << kWhat.at(static_cast<size_t>(kind)) << ": "
              << SecondsUntilAllBooksMove() << " s\n"
              << std::flush;
    if (HasFailure()) return;
    if (with_broker) broker->Start(lost_broker);
    if (kind == 1) {
      nodes.at(name).Signal(SIGCONT);
    } else {
      Join(name);
    }
  }

  std::optional<KafkaOperator> kafka;
};

TEST_F(Deployed, ALoneServerNeedsTheDocumentedRightsAndSaysWhatFails) {
  kafka->Grant("lone", DocumentedRights("Lone"));
  const Words options = {"--store",  Path("lone"), "--kafka-topics",
                         "policies", "--metrics",  "127.0.0.1:0"};
  const std::string events = R"(accrete_events{book="demo"})";
  broker->Produce("policies", Year());
  {
    const ServerProcess scram(options + LoginOf("lone", "SCRAM-SHA-512"));
    if (RdKafka::version() < 0x020601ff) {
      EXPECT_TRUE(scram.Logs("needs librdkafka 2.6.1")) << scram.err();
      EXPECT_TRUE(scram.Metric(R"(accrete_kafka_last_answer_timestamp_seconds{topic="policies"})"));
    } else {
      EXPECT_TRUE(Eventually([&] { return scram.Metric(events) == 5; })) << scram.err();
    }
  }
  const ServerProcess lone(options + LoginOf("lone", "PLAIN"));
  broker->Produce("policies", {"not an event"});
  EXPECT_TRUE(Eventually([&] {
    return !broker->Consume("accrete.entries").empty() &&
           !broker->Consume("accrete.dead-letters").empty();
  })) << lone.err();
  EXPECT_TRUE(ShowsNoLag("accrete", "6"));
  EXPECT_THAT(lone.err(), Not(ContainsRegex("uthoriz|cannot")));

  const std::vector<KafkaRight> reading = {{"topic", "policies", "Read"}};
  kafka->Revoke("lone", reading);
  EXPECT_TRUE(lone.Logs("check the brokers, the login and its rights")) << lone.err();
  EXPECT_THAT(lone.err(), Not(HasSubstr("waiting for a topic")));
  broker->Produce("policies", {ev::Premium("meanwhile", "2022-01-01", "1")});
  kafka->Grant("lone", reading);
  EXPECT_TRUE(Eventually([&] { return lone.Metric(events) == 6; })) << lone.err();
}

// ACCRETE_SEED chooses another order of failures.
TEST_F(Deployed, NothingAcknowledgedIsLostDoubledOrForked) {
  kafka->Grant("node", DocumentedRights("Cluster"));
  for (const char* name : {"a", "b", "c"}) Join(name);
  ASSERT_TRUE(Settles());
  sent = InEveryBook(Year());
  Output({"publish", "--kafka-brokers", broker->brokers(), "--topic", "policies", File(sent)});
  EXPECT_TRUE(ShowsNoLag("test", "[1-9][0-9]*"));
  for (const auto& [name, node] : nodes) EXPECT_THAT(node.err(), Not(HasSubstr("uthoriz")));

  const char* seed = std::getenv("ACCRETE_SEED");
  Dice dice(seed != nullptr ? std::stoi(seed) : 1);
  StartLoad();
  SecondsUntilAllBooksMove();
  const int failovers = std::min(100, Rounds(4) > 4 ? Rounds(4) : 1);
  for (int turn = 0; turn < failovers && !HasFailure(); ++turn) {
    Fail(turn == 0 ? 4 : static_cast<int>(dice.Between(0, 4)), dice);
    ASSERT_TRUE(!HasFailure() && Settles());
  }
  ExpectOneChainAndEveryAcknowledgedEventOnce();
}

}  // namespace
}  // namespace accrete
