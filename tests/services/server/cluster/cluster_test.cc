// What a cluster does while nothing fails, and what it refuses.
#include "services/server/cluster/commits_topic.h"
#include "tests/support/program/certificates.h"
#include "tests/support/program/cluster_fixture.h"

namespace accrete {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using Clusters = WithCluster;

TEST_F(Clusters, AnyNodeAnswersForAnyBookAsALoneStoreWould) {
  Start("a", {"--no-standby"});
  Start("b", {"--no-standby"});
  ASSERT_TRUE(Settles());
  const TextLines lines = InEveryBook(Year());
  Load(lines);
  Output(Words{"ingest", File(lines)} + At("b"));
  for (const char* name : {"a", "b"}) {
    EXPECT_THAT(Split(Output({"status", "--store", Path(name), "--format", "csv"})).size(),
                AllOf(testing::Gt(1), testing::Lt(1 + Books().size())));
    for (const std::string& book : Books()) {
      for (const char* command : {"balances", "groups", "journal", "report"}) {
        const Words query = {command, "--book", book, "--format", "csv"};
        EXPECT_EQ(Output(query + At(name)), Ask(query));
      }
      EXPECT_EQ(nodes.at(name).Fetch("api/balances?format=csv&book=" + book),
                Ask({"balances", "--book", book, "--format", "csv"}));
    }
    const Words all = {"consolidate", "--currency", "EUR", "--as-of",
                       "2021-12-31",  "--format",   "csv"};
    EXPECT_EQ(Output(all + At(name)), Ask(all));
    EXPECT_THAT(Output(all + At(name)), HasSubstr("asset:cash,12000.00"));
    EXPECT_THAT(Cli(Words{"balances", "--book", "absent"} + At(name)).err, HasSubstr("absent"));
  }

  // One refusal keeps the other books of the request from being stored.
  const std::string status = Output(Words{"status"} + At("a"));
  const Result refused =
      Cli(Words{"ingest", File(InEveryBook({ev::Premium("new", "2022-01-01", "1")}) +
                               InBook("entity-7", {ev::Premium("p", "2021-01-01", "2")}))} +
          At("a"));
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, AllOf(HasSubstr("in.jsonl:13"), HasSubstr("known with other content")));
  EXPECT_EQ(Output(Words{"status"} + At("b")), status);

  // With half of the books out of reach, there is no answer rather than half of one.
  broker->Stop(0);
  nodes.erase("b");
  const Result partial =
      Cli(Words{"consolidate", "--currency", "EUR", "--as-of", "2021-12-31", "--timeout", "2"} +
          At("a"));
  EXPECT_EQ(partial.status, 1);
  EXPECT_EQ(partial.out, "");
}

TEST_F(Clusters, ALoneStoreJoinsAndItsLargeCommitsComeBackOnAnEmptyDisk) {
  // Without compression, two pieces would be too much for this topic as one batch.
  CreateTopic("accrete.commits", kPartitions,
              {{"retention.ms", "-1"}, {"max.message.bytes", "600000"}});
  Output({"generate", "--to", Path("made"), "--groups", "60", "--lots", "60", "--events", "30000",
          "--months", "1"});
  Words files;
  for (const auto& file : std::filesystem::directory_iterator(Path("made")))
    files.push_back(file.path());
  std::ranges::sort(files);
  Output({"ingest", "--store", Path("a"), files.front()});
  Start("a", {"--kafka-option", "compression.type=none", "--kafka-option", "linger.ms=20"});
  Output(Words{"ingest"} + files + At("a"));
  const std::string status = Output(Words{"status"} + At("a"));
  Stop("a");
  EXPECT_TRUE(std::ranges::any_of(broker->Consume("accrete.commits"), [](const KafkaRecord& piece) {
    return piece.value.size() > kPieceBytes;
  }));
  EXPECT_THAT(Cli({"ingest", "--store", Path("a"), File(Year())}).err,
              HasSubstr("belongs to a cluster"));

  Start("b");
  EXPECT_EQ(Output(Words{"status"} + At("b")), status);
  EXPECT_THAT(Output({"verify", "--store", Path("b")}), HasSubstr("Verified"));
}

TEST_F(Clusters, ANodeStartsFromABackupAndReadsOnFromTheStoredOffsets) {
  const Words publish = {"publish", "--kafka-brokers", broker->brokers(), "--topic", "policies"};
  const auto holds = [&](const std::string& name, const std::string& cash) {
    return Eventually([&] {
      return Cli(Words{"balances", "--format", "csv"} + At(name)).out.find("asset:cash," + cash) !=
             std::string::npos;
    });
  };
  Start("a");
  Output(publish + Words{File(Year())});
  ASSERT_TRUE(holds("a", "1000.00"));
  Output({"backup", "--store", Path("a"), "--to", Path("copy")});
  Output(publish + Words{File({ev::Premium("second", "2022-01-01", "20")})});
  ASSERT_TRUE(holds("a", "1020.00"));
  Stop("a");

  Output(publish + Words{File({ev::Premium("third", "2022-01-01", "3")})});
  Output({"restore", "--from", Path("copy"), "--store", Path("b")});
  Start("b");
  ASSERT_TRUE(holds("b", "1023.00"));
  EXPECT_TRUE(Eventually([&] {
    return nodes.at("b").Metrics().find("accrete_kafka_messages_total{topic=\"policies\"} 1\n") !=
           std::string::npos;
  }));
}

TEST_F(Clusters, ALoneStoreBringsItsOffsetsAlong) {
  broker->Produce("policies", Year());
  {
    const ServerProcess alone(
        {"--store", Path("a"), "--kafka-brokers", broker->brokers(), "--kafka-topics", "policies"});
    ASSERT_TRUE(Eventually([&] {
      return Output({"status", "--format", "csv", "--server", alone.address()}).ends_with(",5,0\n");
    }));
  }
  Start("a");
  ASSERT_TRUE(Settles());
  Stop("a");
  const ServerProcess& next = Start("b");
  EXPECT_TRUE(Eventually([&] { return next.err().find(R"("offset":"5")") != std::string::npos; }));
}

TEST_F(Clusters, AStoreThatHasForkedIsRefused) {
  Start("a");
  Output(Words{"ingest", File(Year())} + At("a"));
  Stop("a");
  Output({"ingest", "--store", Path("b"), File({ev::Open()})});
  const Result result = Start("b").Wait();
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, HasSubstr("book demo, commit 1: this store has another"));
}

TEST_F(Clusters, AFormerOwnerIsFencedByTheNext) {
  CreateTopic("accrete.commits", 1);
  const KafkaSettings settings(broker->brokers(), "", {});
  const ClusterOptions options{.name = "test"};
  const Shutdown shutdown;
  const auto write = [](const std::string& value) {
    Overlay changes;
    changes.Put("Pkey", value);
    return changes;
  };
  CommitsPartition former(settings, options, 0, shutdown);
  former.Publish(write("first"), 0);
  CommitsPartition next(settings, options, 0, shutdown);
  EXPECT_THROW(former.Publish(write("fork"), 0), Failure);
  const int64_t end = next.Publish(write("second"), 0).next;
  Reader reader(settings);
  reader.Start(next.partition(), 0);
  WriteAssembly assembly;
  Words read;
  for (int64_t offset = 0; offset + 1 < end;) {
    const auto message = reader.Next(100);
    if (!message || message->err() != RdKafka::ERR_NO_ERROR) continue;
    offset = message->offset();
    read.push_back(assembly.Take("test", *message).value().Get("Pkey").value());
  }
  EXPECT_EQ(read, (Words{"first", "second"}));
}

TEST_F(Clusters, TopicsThatDoNotSuitAreAllReportedAtStartUp) {
  CreateTopic("assets", 4, {{"cleanup.policy", "compact,delete"}});
  CreateTopic("accrete.commits", kPartitions,
              {{"retention.ms", "86400000"}, {"cleanup.policy", "compact"}});
  const Result result = StartInVain("a", {"--kafka-topics", "assets,absent"});
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(
      result.err,
      AllOf(HasSubstr("assets has 4 partitions"), HasSubstr("absent does not exist"),
            HasSubstr("retention.ms=86400000"), HasSubstr("commits has cleanup.policy=compact"),
            HasSubstr("assets has cleanup.policy=compact,delete")));
  EXPECT_FALSE(std::filesystem::exists(Path("a")));
}

TEST_F(Clusters, AMistypedNameOrTopicIsRefusedBeforeItWritesAnything) {
  const auto refusal = [&](const std::string& name, const std::string& cluster,
                           const std::string& topic) {
    const Result result = Child({Program(), "serve", "--listen", "127.0.0.1:0", "--store",
                                 Path(name), "--kafka-brokers", broker->brokers(), "--cluster",
                                 cluster, "--kafka-commits-topic", topic})
                              .Wait();
    EXPECT_EQ(result.status, 2);
    return result.err;
  };
  Start("a");
  Output(Words{"ingest", File(Year())} + At("a"));
  const std::string status = Output(Words{"status"} + At("a"));
  EXPECT_THAT(refusal("b", "tset", "accrete.commits"), HasSubstr("belongs to cluster test"));
  EXPECT_THAT(refusal("b", "test", "comits"), HasSubstr("keep their commits in accrete.commits"));
  Stop("a");
  EXPECT_THAT(refusal("a", "test", "comits"), HasSubstr("commits are not in topic comits"));
  Start("c");
  EXPECT_EQ(Output(Words{"status"} + At("c")), status);
}

TEST_F(Clusters, NodesWithOtherInputsAreWarnedOf) {
  CreateTopic("assets", kPartitions);
  const ServerProcess& first = Start("a");
  Start("b");
  ASSERT_TRUE(Settles());
  const auto warned = [&] { return first.err().find("other input topics") != std::string::npos; };
  EXPECT_FALSE(warned());
  Start("c", {"--kafka-topics", "assets"});
  EXPECT_TRUE(Eventually(warned));
}

TEST_F(Clusters, AMessageOnAnotherBooksPartitionIsADeadLetter) {
  Start("a");
  // These are all keyed "demo".
  broker->Produce("policies", InEveryBook({ev::Open()}));
  std::vector<KafkaRecord> letters;
  ASSERT_TRUE(Eventually([&] {
    letters = broker->Consume("accrete.dead-letters");
    return letters.size() + Split(Output(Words{"status", "--format", "csv"} + At("a"))).size() ==
           1 + Books().size();
  }));
  EXPECT_THAT(letters.at(0).headers["accrete.reason"], HasSubstr("key messages by book"));
}

TEST_F(Clusters, ACallThatIsPassedOnKeepsItsCallerAndRights) {
  Certify(scratch.path(), "authority", "authority", "");
  for (const char* name : {"server", "clerk"}) Certify(scratch.path(), name, name, "authority");
  const Words guarded = {
      "--tls-cert",
      Path("server.pem"),
      "--tls-key",
      Path("server.key"),
      "--tls-client-ca",
      Path("authority.pem"),
      "--cluster-tls-ca",
      Path("authority.pem"),
      "--cluster-secret-file",
      WriteFile(Path("secret"), "shared by the nodes\n"),
      "--access",
      WriteFile(
          Path("access.json"),
          R"({"callers":[{"name":"clerk","certificate":"clerk","grants":[{"book":"*","rights":["READ","WRITE"]}]}]})")};
  Start("a", guarded);
  ASSERT_TRUE(Settles());
  EXPECT_THAT(Start("b", guarded).err(), HasSubstr("started from a snapshot"));
  ASSERT_TRUE(Settles());
  const Words stranger = At("a") + Words{"--tls-ca", Path("authority.pem")};
  const Words clerk =
      stranger + Words{"--tls-cert", Path("clerk.pem"), "--tls-key", Path("clerk.key")};
  Output(Words{"ingest", File(InEveryBook({ev::Open()}))} + clerk);
  for (const std::string& book : Books()) {
    EXPECT_THAT(Output(Words{"commits", "--book", book} + clerk), HasSubstr("clerk"));
    EXPECT_THAT(Cli(Words{"ingest", File(InBook(book, {ev::Close("2021-12-31")}))} + clerk).err,
                HasSubstr("CLOSE"));
    EXPECT_EQ(Cli(Words{"commits", "--book", book} + stranger).status, 1);
    const Words append = {"--json",
                          R"({"events":[)" + InBook(book, {ev::Rate("2021-01-01", 0.05)})[0] + "]}",
                          "--cacert", Path("authority.pem")};
    const auto post = [&](const Words& more) {
      return nodes.at("a").Fetch("accrete.v1.LedgerService/Append", append + more);
    };
    EXPECT_THAT(post({}), HasSubstr("unauthenticated"));
    EXPECT_THAT(post({"--cert", Path("clerk.pem"), "--key", Path("clerk.key")}),
                HasSubstr(R"("stored":"1")"));
  }
  EXPECT_THAT(Cli(Words{"resume"} + clerk).err, HasSubstr("CLOSE"));

  // A node with another secret gets no books from the others.
  WriteFile(Path("secret"), "another\n");
  EXPECT_THAT(Start("c", guarded).err(),
              AllOf(HasSubstr("cannot start from a snapshot"), HasSubstr("--cluster-secret-file")));
}

}  // namespace
}  // namespace accrete
